// What the panels can do, done by a host whose viewer has none.
import { unzipSync } from "fflate";
import * as zarr from "zarrita";
import { expect, test } from "../support/drawing";
import { CAMERA } from "../support/labels";
import { channel } from "../support/synthetic";
import { decodePng } from "../support/test";

const windowOf = async (app, key = 0) => (await app.state()).layers[0].channels[key].window;

test("auto contrast follows the data, and undo and redo take it back and forth", async ({ app, show, stores }) => {
  const channels = [channel("FF0000"), channel("00FF00")];
  const image = { axes: "cyx", shape: [2, 20, 20], channels, value: ({ c, x }) => 40 + 60 * c + 5 * x };
  await show(stores.image("a", image), { histogram: { percentile: 0 } });
  await app.call("autoContrast", { channels: [1] });
  expect([await windowOf(app, 0), await windowOf(app, 1)]).toEqual([
    [0, 255],
    [100, 195],
  ]);
  await app.call("autoContrast");
  expect(await windowOf(app)).toEqual([40, 135]);
  await app.call("undo");
  expect([await windowOf(app, 0), await windowOf(app, 1)]).toEqual([
    [0, 255],
    [100, 195],
  ]);
  await app.call("redo");
  expect(await windowOf(app)).toEqual([40, 135]);
  await expect(app.call("autoContrast", { channels: [2] })).rejects.toThrow(/no channel 2/);
  await expect(app.call("autoContrast", { layer: 1 })).rejects.toThrow(/no layer 1/);
});

test("a host reads a table, and flies to one of its objects", async ({ app, host }) => {
  await app.open(`${(await host()).url}/labels/image.zarr`, { view: { camera: CAMERA, position: { z: 0 } } });
  expect(await app.call("tables")).toContain("features");
  const { rowCount, columns } = await app.call("table", "features", "", { columns: ["label", "area"] });
  expect({ rowCount, columns }).toEqual({ rowCount: 3, columns: { label: [3, 1, 2], area: [20, 10, 30] } });
  await expect(app.call("table", "nothing")).rejects.toThrow(/No table "nothing"/);
  await expect(app.call("table", "features", "", { columns: ["mass"] })).rejects.toThrow(/no column "mass"/);

  await app.call("focusObject", "", "cells", 3);
  await app.idle();
  const { camera, layers } = await app.state();
  expect(camera.center.map((at) => at.toFixed(1))).toEqual(["39.5", "23.5"]);
  expect(layers[0].labels.cells).toMatchObject({ visible: true, selected: [{ image: "", id: "3" }] });
  expect((await app.pick(320, 240))[0].labels.cells.id).toBe("3");
  for (const [args, why] of [
    [["", "cells", 77], /labels lack it/],
    [["", "cells", 0], /whole number/],
    [["", "nuclei", 1], /no labels "nuclei"/],
    [["B/3/0", "cells", 1], /no well or image/],
  ])
    await expect(app.call("focusObject", ...args)).rejects.toThrow(why);
  expect(await app.state()).toMatchObject({ camera, layers });
});

test("a host exports a region's stored values", async ({ app, page, show, stores }) => {
  const value = ({ z, y, x }) => x + 10 * y + 100 * z;
  await show(stores.image("a", { axes: "zyx", shape: [2, 10, 10], scale: [1, 2, 2], channels: [channel()], value }), {
    position: { z: 1 },
  });
  const exported = async (options) => {
    const bytes = await page.evaluate(
      async (own) => [...new Uint8Array(await (await window.viewer.exportRegion(own)).arrayBuffer())],
      options,
    );
    const files = unzipSync(Uint8Array.from(bytes));
    const root = zarr.root({ get: async (key) => files[key.slice(1)] });
    return [...(await zarr.get(await zarr.open.v3(root.resolve("0"), { kind: "array" }))).data];
  };
  // Pixel i spans 2i - 1 to 2i + 1.
  const rect = { x0: 5.1, y0: 7.1, x1: 8.9, y1: 8.9 };
  expect(await exported({ rect })).toEqual([143, 144]);
  expect(await exported({ rect, ranges: { z: [0, 1] } })).toEqual([43, 44, 143, 144]);
  await expect(app.call("exportRegion", { rect, ranges: { z: [0, 2] } })).rejects.toThrow(/not inside axis z/);
  await expect(app.call("exportRegion", { rect, ranges: { t: [0, 0] } })).rejects.toThrow(/cannot name "t"/);
  await expect(app.call("exportRegion", { rect, level: 1 })).rejects.toThrow(/no level 1/);
  await expect(app.call("exportRegion", { rect: { x0: 50, y0: 0, x1: 60, y1: 5 } })).rejects.toThrow(/holds no image/);
});

test("a snapshot holds the ruler only on request", async ({ page, show, stores }) => {
  const view = { camera: { center: [20, 20], scale: 0.1 }, ruler: { from: [10, 20], to: [30, 20] } };
  await show(stores.image("a", { shape: [40, 40], channels: [channel()], value: () => 50 }), view);
  const middle = async (options) => {
    const bytes = await page.evaluate(
      async (own) => [...new Uint8Array(await (await window.viewer.snapshot(own)).arrayBuffer())],
      options,
    );
    return decodePng(bytes).at(280, 240);
  };
  expect([await middle({}), await middle({ marks: true })]).toEqual([
    [50, 50, 50],
    [255, 213, 74],
  ]);
});
