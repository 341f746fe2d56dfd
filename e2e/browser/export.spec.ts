import { readFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import * as zarr from "zarrita";
import {
  button,
  cornered,
  downloaded,
  expect,
  expectPixels,
  grey,
  levelsOf,
  magnified,
  SMALL,
  test,
} from "../support/drawing";
import { channel, indicesOf, put, stackPlate, stackValue, writeGroup } from "../support/synthetic";
import { decodePng } from "../support/test";

const snapshot = async (page, options) =>
  decodePng(
    await page.evaluate(
      async (given) => [...new Uint8Array(await (await window.viewer.snapshot(given)).arrayBuffer())],
      options,
    ),
  );

async function dragRegion(app, page, from, to) {
  await button(page, "Export").click();
  await button(page, "Select a region…").click();
  const [{ center, scale }, box] = [(await app.state()).camera, await page.locator(".zs-picture").boundingBox()];
  const onScreen = ([x, y]) => [
    box.x + box.width / 2 + (x - center[0]) / scale,
    box.y + box.height / 2 + (y - center[1]) / scale,
  ];
  await page.mouse.move(...onScreen(from));
  await page.mouse.down();
  await page.mouse.move(...onScreen(to), { steps: 2 });
  await page.mouse.up();
}

/** Saves the region, and reads it back with zarrita. */
async function saveRegion(page) {
  const files = unzipSync(readFileSync(await downloaded(page, () => button(page, "Save .ozx").click())));
  const root = zarr.root({ get: async (key) => files[key.slice(1)] });
  return async (path = "") => {
    const { ome } = (await zarr.open.v3(root.resolve(path), { kind: "group" })).attrs;
    if (!ome.multiscales) return { ome };
    const [level] = ome.multiscales[0].datasets;
    const { data, shape } = await zarr.get(
      await zarr.open.v3(root.resolve(path).resolve(level.path), { kind: "array" }),
    );
    return { ome, shape, data: [...data], ...Object.assign({}, ...level.coordinateTransformations) };
  };
}

test("a snapshot is the view, and at a higher ratio takes a finer level", async ({ app, page, show, stores }) => {
  await page.setViewportSize(SMALL);
  const value = ({ x, y }, level) => (7 * x + 13 * y + 60 * level) % 250;
  const levels = [1, 2].map((factor) => ({ shape: [256 / factor, 256 / factor], scale: [factor, factor] }));
  await show(stores.image("a", { levels, value, channels: [channel()] }), { camera: cornered(0.5) });
  const [screen, same, finer] = [await app.screen(), await snapshot(page), await snapshot(page, { pixelRatio: 2 })];
  expect([same.width, same.height, finer.width, finer.height]).toEqual([256, 192, 512, 384]);
  expectPixels(same, screen.at, "at the screen's resolution");
  expectPixels(
    finer,
    magnified(1, 256, 256, (x, y) => grey(value({ x, y }, 0))),
    "at twice that",
  );
  await app.idle();
  expectPixels(await app.screen(), screen.at, "the screen afterwards");
  await expect(snapshot(page, { pixelRatio: 1000 })).rejects.toThrow(/pixels|ratio/i);
});

test("a PNG is saved or copied, with a scale bar and a legend on request", async ({ app, page, context, stores }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  const image = { shape: [40, 40], value: () => 50, channels: [channel("FF0000", 0, 255, { label: "Actin" })] };
  await app.open(stores.image("a", image), { controls: true, view: { camera: { center: [20, 20], scale: 0.05 } } });
  await button(page, "Export").click();
  const saved = async (scaleBar, legend) => {
    await page.getByRole("checkbox", { name: "Scale bar" }).setChecked(scaleBar);
    await page.getByRole("checkbox", { name: "Channel legend" }).setChecked(legend);
    return levelsOf(decodePng(readFileSync(await downloaded(page, () => button(page, "Save PNG").click()))));
  };
  expect(await saved(true, false)).toContain(255);
  expect(await saved(false, true)).toContain(255);
  expect(await saved(false, false)).toEqual([50]);
  await button(page, "Copy to clipboard").click();
  await expect(page.getByText("Copied")).toBeVisible();
  const copied = await page.evaluate(async () => [
    ...new Uint8Array(await (await (await navigator.clipboard.read())[0].getType("image/png")).arrayBuffer()),
  ]);
  expect(levelsOf(decodePng(copied))).toEqual([50]);
});

test("a region keeps stored values, its place, the channel settings and the labels", async ({ app, page, stores }) => {
  const value = ({ t, c, z, y, x }, level) => x + 40 * y + 1200 * z + 5000 * c + 10_000 * t + 30_000 * level;
  const levels = [1, 2].map((f) => ({
    shape: [3, 2, 4, 28 / f, 40 / f],
    scale: [5, 1, 3, 2 * f, 2 * f],
    translation: [0, 0, 7, 200 + f - 1, 100 + f - 1],
  }));
  const source = stores.image("a", { axes: "tczyx", dtype: "uint16", levels, chunks: [1, 1, 3, 9, 11], value });
  const label = ({ z, y, x }) => 1 + x + 20 * y + 300 * z;
  writeGroup(join(stores.folder, "a/labels"), { labels: ["cells"] });
  const attributes = { "image-label": { version: "0.4", colors: [{ "label-value": 1, rgba: [1, 2, 3, 255] }] } };
  stores.image("a/labels/cells", {
    axes: "zyx",
    dtype: "uint16",
    shape: [4, 14, 20],
    scale: [3, 4, 4],
    translation: [7, 201, 101],
    value: label,
    attributes,
  });
  const layers = [{ channels: { 1: { window: [5, 900], color: "#ff8800", label: "Mine" } } }];
  await app.open(source, { controls: true, view: { position: { t: 2, z: 1 }, layers } });

  // Pixels 8 to 23 across and 6 to 13 down, of level 0.
  await dragRegion(app, page, [115.5, 211.5], [146.5, 226.5]);
  await page.getByLabel("Last z").fill("3");
  await page.keyboard.press("Tab");
  await expect(page.getByRole("dialog")).toContainText(/16 × 8 .*cells.*1\.73 kB/);
  const read = await saveRegion(page);
  const image = await read();
  expect(image).toMatchObject({ shape: [1, 2, 3, 8, 16], scale: [5, 1, 3, 2, 2], translation: [10, 0, 10, 212, 116] });
  expect(image.data).toEqual(
    [...indicesOf(image.shape)].map(([, c, z, y, x]) => value({ t: 2, c, z: z + 1, y: y + 6, x: x + 8 }, 0)),
  );
  expect(image.ome).toMatchObject({
    version: "0.5",
    omero: { channels: [{}, { label: "Mine", color: "FF8800", window: { start: 5, end: 900 } }] },
  });
  expect((await read("labels")).ome.labels).toEqual(["cells"]);
  const cells = await read("labels/cells");
  expect(cells).toMatchObject({ shape: [3, 4, 8], scale: [3, 4, 4], translation: [10, 213, 117] });
  expect(cells.data).toEqual([...indicesOf(cells.shape)].map(([z, y, x]) => label({ z: z + 1, y: y + 3, x: x + 4 })));
  expect(cells.ome["image-label"].colors).toEqual(attributes["image-label"].colors);

  await dragRegion(app, page, [146.5, 226.5], [115.5, 211.5]);
  await page.getByLabel("Level").selectOption({ index: 1 });
  const coarse = await (await saveRegion(page))();
  expect(coarse).toMatchObject({ shape: [1, 2, 1, 4, 8], scale: [5, 1, 3, 4, 4], translation: [10, 0, 10, 213, 117] });
  expect(coarse.data[0]).toBe(value({ t: 2, c: 0, z: 1, y: 3, x: 4 }, 1));
});

test("a region of a plate comes from its field, and one past the limit is refused", async ({ app, page, stores }) => {
  await app.open(stores.plate("p", stackPlate()), { controls: true });
  await app.call("focus", "B/2/1");
  const [x, y] = (await app.state()).camera.center;
  await dragRegion(app, page, [x - 3.6, y - 3.6], [x + 3.6, y + 3.6]);
  const field = await (await saveRegion(page))();
  expect(field).toMatchObject({ shape: [1, 2, 1, 8, 8], translation: [0, 0, 1, 28, 92] });
  expect([...new Set(field.data)]).toEqual([0, 1].map((c) => stackValue(3, 1, { t: 0, c, z: 1 })));

  const huge = stores.image("huge", {
    levels: [1, 100].map((f) => ({ shape: [640, 640], scale: [f, f] })),
    value: () => 9,
    channels: [channel()],
  });
  const array = JSON.parse(readFileSync(join(stores.folder, "huge/0/.zarray"), "utf8"));
  put(join(stores.folder, "huge/0/.zarray"), { ...array, shape: [64_000, 64_000], chunks: [1000, 1000] });
  await app.call("open", huge);
  await app.idle();
  await dragRegion(app, page, [5000, 5000], [55_000, 55_000]);
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("1 GB");
  await expect(button(page, "Save .ozx")).toBeDisabled();
});
