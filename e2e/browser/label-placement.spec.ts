import { join } from "node:path";
import { validate } from "../../src/entries/validation-node";
import { BLACK, cornered, expect, expectPixels, SMALL, test } from "../support/drawing";
import { RED, withLabels } from "../support/labels";
import { channel, put, writeGroup, writeImage } from "../support/synthetic";

test.use({ viewport: SMALL });
const ON = withLabels({ cells: { visible: true, opacity: 1 } });
const COLORED = { "image-label": { colors: [{ "label-value": 5, rgba: [255, 0, 0, 255] }] } };
const OWN = { name: "own" };
const LABELS = { name: "own", path: "labels/cells" };
const codesOf = (problems) => problems.map(({ code }) => code);
const redBetween = (x0, y0, x1, y1) => (x, y) => (x >= x0 && x < x1 && y >= y0 && y < y1 ? RED : BLACK);
const group = (ome) => ({ zarr_format: 3, node_type: "group", attributes: { ome: { version: "0.6", ...ome } } });

/** An image of 0.6 that holds one value, with pixels of size 1. */
function write06(folder, axes, shape, value, edges, more = {}) {
  const described = [...axes].map((name) => ({ name, type: name === "c" ? "channel" : "space" }));
  const level = { path: "0", coordinateTransformations: [{ type: "identity", input: { path: "0" }, output: OWN }] };
  const coordinateSystems = ["own", "world"].map((name) => ({ name, axes: described }));
  const multiscales = [{ coordinateSystems, datasets: [level], coordinateTransformations: edges }];
  put(join(folder, "zarr.json"), group({ multiscales, omero: { channels: [channel()] }, ...more }));
  put(join(folder, "0/zarr.json"), {
    zarr_format: 3,
    node_type: "array",
    shape,
    data_type: "uint8",
    chunk_grid: { name: "regular", configuration: { chunk_shape: shape } },
    chunk_key_encoding: { name: "default" },
    fill_value: 0,
    codecs: [{ name: "bytes" }],
  });
  put(join(folder, "0/c", ...shape.map(() => "0")), new Uint8Array(shape.reduce((a, b) => a * b)).fill(value));
}

/** Labels of 16 × 8 on a black image of 64 × 64 with a channel axis. Only transformations name them. */
function writeLinked(folder, edges, ownEdges = []) {
  write06(folder, "cyx", [1, 64, 64], 0, edges);
  write06(join(folder, "labels/cells"), "yx", [8, 16], 5, ownEdges, COLORED);
}

const shift = (...translation) => ({ type: "translation", translation });
const link = (step, input = LABELS, output = OWN) => ({ ...step, input, output });

test("transformations between labels and their image apply, either way round", async ({ app, show, stores }) => {
  const moved = redBetween(80, 60, 112, 76);
  const turn = { type: "affine", affine: JSON.parse("[[0, 1, 30], [1, 0, 40]]") };
  const cases = {
    forward: [moved, [link(shift(30, 40))]],
    backward: [moved, [link(shift(0, -30, -40), OWN, LABELS)]],
    draft: [moved, [link(shift(30, 40), "labels/cells", "own")]],
    inLabels: [moved, [], [link(shift(30, 40), OWN, { name: "own", path: "../.." })]],
    byWayOf: [
      moved,
      [link({ type: "identity" }, { ...LABELS, name: "world" })],
      [link(shift(30, 40), OWN, { name: "world" })],
    ],
    scaled: [redBetween(0, 0, 128, 128), [link({ type: "scale", scale: [8, 4] })]],
    turned: [redBetween(80, 60, 96, 92), [link(turn)]],
  };
  for (const [name, [expected, edges, ownEdges]] of Object.entries(cases)) {
    writeLinked(join(stores.folder, name), edges, ownEdges);
    await show(`${stores.url}/${name}`, { camera: cornered(2), ...ON });
    expectPixels(await app.screen(), expected, name);
    expect((await app.pick(90, 70))[0].labels, name).toMatchObject({ cells: { id: "5" } });
    expect(await app.problems(), name).toEqual([]);
  }
  await show(`${stores.url}/forward`, { camera: cornered(2) });
  expect((await app.state()).layers[0].labels).toMatchObject({ cells: { visible: false } });
});

test("linked labels follow their image into another system, and are no image there", async ({ app, show, stores }) => {
  writeLinked(join(stores.folder, "a"), [link(shift(30, 40)), link(shift(0, 10, 20), OWN, { name: "world" })]);
  await show(`${stores.url}/a`, { layers: [{ coordinateSystem: "world", channels: { 0: { window: [0, 5] } } }] });
  await app.set({ camera: cornered(2) });
  expectPixels(await app.screen(), () => BLACK);
  await app.set(ON);
  expectPixels(await app.screen(), redBetween(120, 80, 152, 96));
});

test("a scene may place the labels of one of its images", async ({ app, show, stores }) => {
  const folder = join(stores.folder, "scene");
  const image = { ...OWN, path: "a" };
  const edges = [link(shift(30, 40), { ...OWN, path: "a/labels/cells" }, image)];
  put(join(folder, "zarr.json"), group({ scene: { coordinateTransformations: edges } }));
  writeLinked(join(folder, "a"), []);
  await show(`${stores.url}/scene`, { camera: cornered(2), ...ON });
  expectPixels(await app.screen(), redBetween(80, 60, 112, 76));
});

test("in a plate, each field's labels take that field's transformation", async ({ app, show, stores }) => {
  const folder = join(stores.folder, "plate");
  const wells = [0, 1].map((columnIndex) => ({ path: `A/${columnIndex + 1}`, rowIndex: 0, columnIndex }));
  put(
    join(folder, "zarr.json"),
    group({ plate: { rows: [{ name: "A" }], columns: [{ name: "1" }, { name: "2" }], wells } }),
  );
  for (const [i, { path }] of wells.entries()) {
    put(join(folder, path, "zarr.json"), group({ well: { images: [{ path: "0" }] } }));
    writeLinked(join(folder, path, "0"), [link(i === 0 ? shift(0, 0) : shift(28, 24))]);
  }
  await show(`${stores.url}/plate`, ON);
  for (const [path, expected] of Object.entries({ "A/1/0": BLACK, "A/2/0": RED })) {
    await app.call("focus", path);
    await app.idle();
    expect((await app.screen()).at(128, 96), path).toEqual(expected);
    expect((await app.pick(128, 96))[0].labels.cells?.id).toBe(expected === RED ? "5" : undefined);
  }
});

test("labels without their image's calibration are laid over it, unless wanted as stored", async ({
  app,
  show,
  stores,
}) => {
  const source = stores.image("a", {
    axes: "tyx",
    shape: [3, 32, 32],
    scale: [30, 0.5, 0.5],
    translation: [0, 9.75, 19.75],
    channels: [channel()],
    value: () => 0,
  });
  const folder = join(stores.folder, "a");
  writeGroup(join(folder, "labels"), { labels: ["cells"] });
  const value = ({ t, x }) => (t === 2 && x >= 16 ? 5 : 0);
  writeImage(join(folder, "labels/cells"), { axes: "tyx", shape: [3, 32, 32], value, attributes: COLORED });
  await show(source, { camera: cornered(4), position: { t: 2 }, ...ON });
  expectPixels(await app.screen(), redBetween(112, 40, 144, 104));
  const problems = await app.problems();
  expect(problems).toMatchObject([{ code: "labels_realigned", alternative: { label: "As stored" } }]);
  const found = (await validate(folder)).problems.filter(({ code }) => code === "labels_realigned");
  expect(found).toMatchObject([{ path: problems[0].path, message: problems[0].message }]);

  await app.set({ layers: [problems[0].alternative.layer] });
  await app.set({ camera: cornered(4), position: { t: 2 } });
  // As stored, the labels' three time points all come before the image's second.
  expectPixels(await app.screen(), () => BLACK);
  expect(codesOf(await app.problems())).toEqual([]);
});

test.describe("tables beside and inside labels", () => {
  test.use({ viewport: { width: 1000, height: 700 } });

  test("are listed and joined; a missing one waits in the badge until it is asked for", async ({ page, app, host }) => {
    await app.open(`${(await host()).url}/proposals/image.zarr`, { controls: true });
    const names = page.getByRole("button", { name: /^Table / });
    await expect(names).toHaveText(["listed", "table", "inner", "labels/cells/table"]);
    expect(await app.problems()).toEqual([]);

    await app.set({ camera: { center: [1.5, 1.5], scale: 0.1 }, ...ON });
    const screen = await app.screen();
    const middle = [screen.width >> 1, screen.height >> 1];
    expect(screen.at(...middle)).toEqual(RED);
    expect((await app.pick(...middle))[0].labels.cells.properties).toMatchObject({ a: 11, b: 21, c: 31, d: 41 });

    await page.getByRole("button", { name: /^Inspector/ }).click();
    await page.getByRole("radio", { name: /^Problems/ }).check();
    await expect(page.getByText('Table "gone" is listed')).toBeVisible();
    expect(await app.problems()).toEqual([]);
    await app.set({ layers: [{ tables: { open: "gone" } }] });
    await expect.poll(app.problems).toMatchObject([{ severity: "error", code: "table_not_found" }]);
  });
});
