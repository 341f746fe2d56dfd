import {
  BLACK,
  BLUE,
  CAMERA,
  coloursAt,
  GREEN,
  pointOf,
  RED,
  sampleTable,
  VIRIDIS,
  withLabels,
} from "../support/labels";
import { expect, test } from "../support/test";

const ON = { visible: true, opacity: 1 };
/** Inside objects 1, 2 and 3 of "cells". */
const CELLS = [
  [12, 12],
  [31, 11],
  [39, 23],
];

async function openImage(app, host, labels, options = {}) {
  const server = await host();
  await app.open(`${server.url}/labels/image.zarr`, { view: { camera: CAMERA, ...withLabels(labels) }, ...options });
  return server;
}
const labelsAt = async (page, app, x, y) => (await app.pick(...(await pointOf(page, x, y)).at))[0].labels;

test("labels are listed for one request, and then lie on the image in the file's colours", async ({
  page,
  app,
  host,
}) => {
  const server = await openImage(app, host, {});
  const { labels } = (await app.state()).layers[0];
  expect(Object.keys(labels)).toContain("uint64");
  expect(labels.cells).toMatchObject({ visible: false, outline: false, colorBy: null });
  expect(server.log.filter(({ path }) => /zarr\/(labels|tables)/.test(path))).toHaveLength(1);

  await app.set(withLabels({ cells: ON }));
  const [first, second, third, ...edges] = await coloursAt(page, app, [
    ...CELLS,
    [7.4, 12],
    [7.6, 12],
    [12, 23.4],
    [12, 23.6],
  ]);
  expect([first, second]).toEqual([RED, [0, 128, 0]]);
  expect(Math.max(...third)).toBeGreaterThan(180);
  expect(edges).toEqual([BLACK, RED, RED, BLACK]);
  expect(await labelsAt(page, app, 12, 12)).toEqual({
    cells: {
      id: "1",
      properties: { kind: "neuron", shape: { round: 0.5 }, _index: "y", label: 1, class: "a", area: 10 },
    },
  });
  expect(await labelsAt(page, app, 2, 2)).toEqual({});

  await app.set({ position: { z: 1 } });
  expect(await coloursAt(page, app, CELLS)).toEqual([BLUE, BLACK, BLACK]);
  await app.set({
    position: { z: 3 },
    ...withLabels({ double: { visible: true, opacity: 0.2, channel: 1 }, lost: ON }),
  });
  expect(await coloursAt(page, app, [CELLS[0]])).toEqual([[204, 0, 51]]);
  expect((await app.problems()).map(({ code }) => code)).toEqual(["labels_not_found"]);
});

test("ids are exact at every width", async ({ page, app, host }) => {
  await openImage(app, host, {});
  const widths = {
    int8: [-128n, 127n],
    int32: [-1n, 2n ** 31n - 1n],
    uint32: [2n ** 32n - 1n, 2n ** 32n - 2n],
    int64: [-(2n ** 63n), -(2n ** 63n) + 1n],
    uint64: [2n ** 64n - 1n, 2n ** 64n - 2n],
  };
  for (const [name, [left, right]] of Object.entries(widths)) {
    await app.set(withLabels({ [name]: ON }));
    expect(
      await coloursAt(
        page,
        app,
        [15.4, 15.6, 23.4, 23.6, 31.6].map((x) => [x, 12]),
      ),
      name,
    ).toEqual([BLACK, GREEN, GREEN, BLUE, BLACK]);
    expect((await labelsAt(page, app, 20, 12))[name].id).toBe(String(left));
    const { id, properties } = (await labelsAt(page, app, 28, 12))[name];
    expect([id, String(properties.twin)]).toEqual([String(right), String(left)]);
    await app.set(withLabels({ [name]: { visible: false } }));
  }
  await app.set(
    withLabels({ uint64: { ...ON, colorBy: "score", range: [0, 1], filter: { column: "score", min: 1 } } }),
  );
  expect(
    await coloursAt(page, app, [
      [20, 12],
      [28, 12],
    ]),
  ).toEqual([BLACK, VIRIDIS.high]);
});

test("an outline goes round an object and not along the chunks inside it", async ({ page, app, host }) => {
  await openImage(app, host, { cells: { ...ON, outline: true }, uint64: { ...ON, opacity: 0 } });
  const screen = await app.screen();
  const [[left, top], [right, bottom]] = [(await pointOf(page, 7.5, 7.5)).at, (await pointOf(page, 23.5, 23.5)).at];
  const wrong = [];
  for (let y = top - 3; y < bottom + 3; y++) {
    for (let x = left - 3; x < right + 3; x++) {
      const depth = Math.min(x - left, right - 1 - x, y - top, bottom - 1 - y);
      if (depth !== 1 && screen.at(x, y)[0] !== (depth === 0 ? 255 : 0)) wrong.push([x, y]);
    }
  }
  expect(wrong).toEqual([]);
});

test("columns and properties colour and filter, and clicks select", async ({ page, app, host }) => {
  await openImage(app, host, { cells: { ...ON, colorBy: "area", range: [10, 30] } });
  const shows = async (cells) => {
    await app.set(withLabels({ cells }));
    return coloursAt(page, app, CELLS);
  };
  const { low, middle, high } = VIRIDIS;
  expect(await shows({})).toEqual([low, high, middle]);
  expect(await shows({ filter: { column: "area", min: 20, max: 29 } })).toEqual([BLACK, BLACK, middle]);
  expect(await shows({ filter: { column: "class", categories: ["=b"] } })).toEqual([BLACK, high, middle]);
  expect(await shows({ filter: { column: "kind", categories: ["neuron", null] } })).toEqual([low, BLACK, middle]);
  expect(await shows({ filter: { column: "area", categories: ["30"] } })).toEqual([BLACK, high, BLACK]);
  const [a, b, alsoB] = await shows({ filter: null, colorBy: "class" });
  expect(b).toEqual(alsoB);
  expect(a).not.toEqual(b);
  await app.set(
    withLabels({ cells: { colorBy: "layers/raw/area", range: [1, 3] } }, { tables: { unlisted: ["layers/raw"] } }),
  );
  expect(await shows({})).toEqual([high, low, middle]);

  await page.mouse.click(...(await pointOf(page, ...CELLS[1])).onPage);
  await page.keyboard.down("Shift");
  await app.idle();
  await page.mouse.click(...(await pointOf(page, ...CELLS[2])).onPage);
  expect(await shows({ onlySelected: true })).toEqual([BLACK, low, middle]);
  const state = await app.state();
  expect(state.layers[0].labels.cells.selected).toEqual([
    { image: "", id: "2" },
    { image: "", id: "3" },
  ]);
  await app.open(state.layers[0].source, { view: state });
  expect(await coloursAt(page, app, CELLS)).toEqual([BLACK, low, middle]);
  expect(await app.problems()).toEqual([]);
  await shows({ colorBy: "volume" });
  expect((await app.problems())[0].message).toContain('no property or joined column "volume"');
});

test("a label image opens over its image, and any image can be added as labels", async ({ page, app, host }) => {
  const { url } = await host();
  await app.open(`${url}/labels/image.zarr/labels/cells`);
  await app.set(withLabels({ mask: { source: `${url}/labels/mask.zarr` } }));
  const [pick] = await app.pick(...(await pointOf(page, ...CELLS[1])).at);
  expect(pick).toMatchObject({
    values: { 0: 1 },
    labels: { cells: { id: "2", properties: { area: 30 } }, mask: { id: "70000" } },
  });
  expect(Object.keys(await labelsAt(page, app, 23.2, 12))).toEqual(["cells"]);
  expect(await app.problems()).toEqual([]);
});

test("labels follow their image into a rotated coordinate system", async ({ page, app, host }) => {
  await app.open(`${(await host()).url}/labels/tilted.zarr`, {
    view: withLabels({ halves: ON }, { coordinateSystem: "tilted" }),
  });
  const tilted = [
    [7, 14],
    [8, 14],
    [7, 1],
    [8, 1],
    [-1, 8],
  ].map(([x, y]) => [0.8 * x - 0.6 * y, 0.6 * x + 0.8 * y]);
  expect(await app.problems()).toEqual([]);
  expect(await coloursAt(page, app, tilted)).toEqual([RED, BLUE, RED, BLUE, BLACK]);
  expect((await labelsAt(page, app, ...tilted[0])).halves.id).toBe("4000000001");
});

test("in a plate, only fields in view are read, and one id in two fields is two objects", async ({ app, host }) => {
  const server = await host("dist/app");
  await app.open(`${server.url}/sample.zarr`, { wait: false });
  for (const image of ["B/2/0", "D/5/3"]) {
    await app.call("focus", image);
    await app.set(withLabels({ nuclei: ON }));
    const [row] = sampleTable(`${image}/tables/nuclei`);
    // The field is 256 pixels, fitted to the 480 of the window's height.
    const [pick] = await app.pick(80 + (Number(row.centroid_x) + 0.5) * 1.875, (Number(row.centroid_y) + 0.5) * 1.875);
    expect(pick).toMatchObject({
      image,
      labels: { nuclei: { id: "1", properties: { dna_mean: Number(row.dna_mean) } } },
    });
  }
  const wells = server.log.flatMap(({ path }) => /zarr\/(\w\/\d)\/\d\/labels\/nuclei/.exec(path)?.[1] ?? []);
  expect(new Set(wells).size).toBeLessThanOrEqual(4);
});

test("the cardiomyocytes' nuclei are coloured by area, and SpatialData's labels are joined", async ({
  app,
  corpus,
}) => {
  const plate = `${corpus.url}/plate-cardiomyocytes/20200812-CardiomyocyteDifferentiation14-Cycle1_mip.zarr`;
  await app.open(plate, { view: withLabels({ nuclei: { ...ON, colorBy: "area", range: [4000, 4001] } }) });
  const screen = await app.screen();
  const seen = new Set();
  for (let x = 100; x < 540; x += 11) {
    const { nuclei } = (await app.pick(x + 0.5, 250.5))[0].labels;
    if (!nuclei) continue;
    expect(screen.at(x, 250)).toEqual(nuclei.properties.area > 4000 ? VIRIDIS.high : VIRIDIS.low);
    seen.add(nuclei.properties.area > 4000);
  }
  expect(seen.size).toBe(2);

  for (const version of ["0.3", "0.7"]) {
    await app.open(`${corpus.url}/spatialdata/spatialdata-${version}/blobs.sdata.zarr`, {
      view: withLabels({ blobs_labels: ON }),
    });
    const { id, properties } = (await app.pick(290, 240))[0].labels.blobs_labels;
    expect(properties).toMatchObject({ instance_id: Number(id), region: "blobs_labels" });
    // The image's largest value is 0.954; the labels' ids must not be drawn as its first channel.
    expect((await app.state()).layers[0].channels[0].window[1]).toBeLessThanOrEqual(1);
  }
});
