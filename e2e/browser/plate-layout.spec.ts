import { join } from "node:path";
import {
  expect,
  expectNear,
  expectPixels,
  grey,
  levelsOf,
  middleOf,
  nextFrames,
  patchesOf,
  test,
} from "../support/drawing";
import { channel, flatField, fullPlate, put, range } from "../support/synthetic";

test.use({ viewport: { width: 360, height: 240 } });
const CORNERS = [
  [40, 0],
  [0, 10],
  [20, 30],
];
const patches = async (app) => patchesOf(await app.screen());

/** Where the second patch is from the first, in world units. */
async function offsets(app, pairs) {
  const [boxes, { camera }] = [await patches(app), await app.state()];
  return pairs.flatMap(([a, b]) => [boxes[b].x - boxes[a].x, boxes[b].y - boxes[a].y].map((d) => d * camera.scale));
}

test("fields sit at their translations, relative to the well or on the stage, else at OME-XML positions", async ({
  app,
  show,
  stores,
}) => {
  const plate = (cornerOf) =>
    fullPlate(1, 2, (well) => CORNERS.map((corner, i) => flatField(50 + 100 * well + 10 * i, cornerOf(corner, well))));
  const samples = (well) =>
    CORNERS.map(
      ([x, y], i) =>
        `<WellSample ID="WellSample:${well}:${i}" Index="${3 * well + i}" PositionX="${x / 1000}" PositionXUnit="mm" PositionY="${y / 1000}" PositionYUnit="mm"/>`,
    );
  const wells = range(2).map((well) => `<Well Row="0" Column="${well}">${samples(well).join("")}</Well>`);
  put(join(stores.folder, "xml/OME/METADATA.ome.xml"), `<OME><Plate ID="Plate:0">${wells.join("")}</Plate></OME>`);
  for (const source of [
    stores.plate(
      "relative",
      plate((corner) => corner),
    ),
    stores.plate(
      "absolute",
      plate(([x, y], well) => [x + 14_000 + 9000 * well, y - 11_000]),
    ),
    stores.plate(
      "xml",
      plate(() => undefined),
    ),
  ]) {
    await show(source);
    expectNear(
      await offsets(app, [
        [50, 60],
        [50, 70],
        [150, 160],
        [150, 170],
      ]),
      [-40, 10, -20, 30, -40, 10, -20, 30],
      0.6,
    );
    const [across, down] = await offsets(app, [[50, 150]]);
    expect([across >= 56 && across < 80, down], source).toEqual([true, 0]);
    expect((await app.pick(...middleOf((await patches(app))[170])))[0]).toMatchObject({
      image: "A/2/2",
      values: { 0: 170 },
    });
    expect(await app.problems()).toEqual([]);
  }
});

test("fields without a place of their own get a grid, whose columns the user can choose", async ({
  app,
  show,
  stores,
}) => {
  const cells = async () =>
    (
      await offsets(
        app,
        [20, 30, 40, 50].map((level) => [10, level]),
      )
    ).map((d) => Math.round(d / 16.3) + 0);
  for (const [name, corner] of [
    ["none", undefined],
    ["same", [500, 700]],
  ]) {
    await show(
      stores.plate(
        name,
        fullPlate(1, 1, () => range(5).map((i) => flatField(10 + 10 * i, corner))),
      ),
    );
    expect(await cells(), name).toEqual([1, 0, 2, 0, 0, 1, 1, 1]);
  }
  const staged = stores.plate(
    "staged",
    fullPlate(1, 1, () => range(5).map((i) => flatField(10 + 10 * i, [0, 30 * i]))),
  );
  for (const source of [staged, `${staged}/A/1`]) {
    await show(source, { plate: { layout: "grid", columns: 2 } });
    expect(await cells(), source).toEqual([1, 0, 0, 1, 1, 1, 0, 2]);
  }
});

test("overlapping fields do not add up, and pick lists the upper first", async ({ app, show, stores }) => {
  await show(
    stores.plate(
      "p",
      fullPlate(1, 1, () => [flatField(60, [0, 0]), flatField(40, [8, 8])]),
    ),
  );
  const screen = await app.screen();
  expect(levelsOf(screen)).toEqual([40, 60]);
  const picks = await app.pick(180, 120);
  expect([picks.length, picks[0].values[0]]).toEqual([2, screen.at(180, 120)[0]]);
});

test("wells may differ in size, field count, names, depth and pixel size", async ({ app, show, stores }) => {
  const deep = [1, 2, 4].map((factor) => ({
    path: `s${factor}`,
    shape: [64 / factor, 64 / factor],
    scale: [factor / 2, factor / 2],
  }));
  const wells = {
    "A/1": [flatField(10)],
    "A/2": [
      { ...flatField(20), name: "left" },
      { ...flatField(30), name: "right" },
    ],
    "B/1": [{ name: "fov 7", levels: deep, value: () => 40 }],
    "B/2": [{ ...flatField(50, undefined, 8), scale: [3000, 3000], unit: "nanometer" }],
  };
  await show(stores.plate("p", { rows: 2, columns: 2, wells }));
  const [boxes, { camera }] = [await patches(app), await app.state()];
  expectNear(
    Object.values(boxes).map(({ width }) => width * camera.scale),
    [16, 16, 16, 32, 24],
    0.5,
  );
  const images = await Promise.all(
    Object.values(boxes).map(async (box) => (await app.pick(...middleOf(box)))[0].image),
  );
  expect(images).toEqual(["A/1/0", "A/2/left", "A/2/right", "B/1/fov 7", "B/2/0"]);
  expect(await app.problems()).toEqual([]);
});

test("a sparse plate keeps its grid and opens on its wells, and a missing well is marked", async ({
  app,
  page,
  show,
  stores,
}) => {
  const wells = { "C/3": null, "C/4": [flatField(10)], "C/5": [flatField(20)], "E/8": [flatField(30)] };
  const source = stores.plate("p", { rows: 16, columns: 24, wells });
  await show(source);
  const [pitch, , across, down] = await offsets(app, [
    [10, 20],
    [10, 30],
  ]);
  expectNear([across / pitch, down / pitch], [4, 2], 0.1);
  expect((await patches(app))[10].width).toBeGreaterThan(50);
  expect(await app.problems()).toMatchObject([{ code: "well_path_not_found", path: "C/3" }]);
  await page.setViewportSize({ width: 760, height: 400 });
  await app.open(source, { controls: true });
  await expect(page.locator(".zs-map .zs-missing")).toHaveCount(1);
});

test("nothing moves as late wells arrive, however unlike the others", async ({ app, page, stores }) => {
  const fields = (well) => (well === 1 ? range(9).map((i) => flatField(200 + i)) : [flatField(10 + well)]);
  const hold = stores.hold(/\/A\/2\//);
  await app.open(stores.plate("p", fullPlate(4, 8, fields)), { wait: false });
  await expect.poll(async () => levelsOf(await app.screen()).length).toBe(31);
  await nextFrames(page);
  const [{ camera }, before] = [await app.state(), await patches(app)];
  hold.release();
  await app.idle();
  const after = await patches(app);
  expect((await app.state()).camera).toEqual(camera);
  expect(after).toMatchObject(before);
  expect(Object.keys(after)).toHaveLength(40);
});

test("wells that break the pattern of their siblings are still drawn from their own metadata", async ({
  app,
  show,
  stores,
}) => {
  const halves = (value) => ({ shape: [16, 16], value: ({ x }) => (x < 8 ? value : value + 100) });
  const odd = {
    1: (value) => [{ ...halves(value), name: "other" }],
    4: (value) => [{ ...halves(value), dtype: "uint16" }],
    7: (value) => [{ ...halves(value), chunks: [16, 8] }],
    10: (value) => [{ shape: [32, 8], scale: [0.5, 2], value: ({ x }) => (x < 4 ? value : value + 100) }],
    13: (value) => [{ ...halves(value), levels: [{ shape: [16, 16], path: "full" }] }],
    16: (value) => [{ ...halves(value), axes: "xy" }],
    19: (value) => [{ ...halves(value), axes: "cyx", shape: [1, 16, 16] }],
  };
  for (const [name, unlike] of [["all", odd], ...[4, 10, 16].map((well) => [`only ${well}`, { [well]: odd[well] }])]) {
    await show(
      stores.plate(
        name,
        fullPlate(4, 8, (well) => unlike[well]?.(10 + well) ?? [halves(10 + well)]),
      ),
    );
    const boxes = await patches(app);
    for (const well of range(32)) {
      const [left, right] = [boxes[10 + well], boxes[110 + well]];
      expect(left && right, `${name}: well ${well} is drawn`).toBeDefined();
      expectNear([left.width, left.height, right.x - left.x, right.y - left.y], [21, 43, 21, 0]);
    }
    expect(await app.problems(), name).toEqual([]);
  }
});

test("the far corner of a large plate is drawn to the pixel", async ({ app, show, stores }) => {
  const value = ({ x, y }) => 1 + ((7 * x + 13 * y) % 250);
  const fields = () =>
    [
      [0, 0],
      [6000, 6000],
    ].map((translation) => ({ shape: [24, 36], scale: [0.01, 0.01], translation, value }));
  await show(stores.plate("p", { rows: 26, columns: 48, wells: { "A/1": fields(), "Z/48": fields() } }));
  await app.call("focus", "Z/48/1");
  await app.idle();
  expect((await app.state()).camera.center[0]).toBeGreaterThan(250_000);
  expectPixels(await app.screen(), (x, y) => grey(value({ x: Math.floor(x / 10), y: Math.floor(y / 10) })));
});

test("acquisitions are chosen by id, 0 too, or overlaid as cycles with their own channels", async ({
  app,
  page,
  show,
  stores,
}) => {
  const cycle = (well, acquisition, color, base) =>
    range(2).map((i) => ({
      ...flatField(base + 20 * well + 10 * i, [20 * i, 0]),
      acquisition,
      channels: [channel(color, 0, 255, { label: color })],
    }));
  const plate = fullPlate(1, 2, (well) => [...cycle(well, 3, "FF0000", 10), ...cycle(well, 0, "FFFF00", 100)]);
  const source = stores.plate("p", {
    ...plate,
    acquisitions: [
      { id: 3, name: "Late" },
      { id: 0, name: "Early" },
    ],
  });
  await show(source, { layers: [{ acquisition: 3 }] });
  const boxes = await patches(app);
  expect(Object.keys(boxes)).toEqual(["10", "20", "30", "40"]);
  await app.set({ layers: [{ acquisition: 0 }] });
  expect(await patches(app)).toEqual({ 100: boxes[10], 110: boxes[20], 120: boxes[30], 130: boxes[40] });
  expect((await app.state()).layers[0].channels[0].label).toBe("FFFF00");

  await page.setViewportSize({ width: 760, height: 500 });
  await app.open(source, { controls: true, view: { layers: [{ acquisition: 0 }] } });
  await page.getByRole("checkbox", { name: /Late/ }).check();
  await app.idle();
  const screen = await app.screen();
  expect(levelsOf(screen)).toEqual([110, 130, 150, 170]);
  const [x, y] = middleOf(patchesOf(screen)[170]).map(Math.round);
  expect(screen.at(x, y)).toEqual([170, 130, 0]);
  expect(await app.pick(x, y)).toMatchObject([
    { layer: 1, image: "A/2/1" },
    { layer: 0, image: "A/2/3" },
  ]);
});

test("field n of each well, a selection of wells, and contrast from across the plate", async ({
  app,
  page,
  show,
  stores,
}) => {
  const source = stores.plate(
    "p",
    fullPlate(2, 3, (well) => range(well === 4 ? 1 : 3).map((i) => flatField(10 + 10 * well + i))),
  );
  await show(source, { plate: { field: 1 } });
  expect(levelsOf(await app.screen())).toEqual([11, 21, 31, 41, 61]);
  await app.set({ plate: { field: 0, wells: ["B/3", "A/1"] } });
  await expect.poll(() => page.url()).toContain("B/3");
  await page.reload();
  await app.idle();
  const boxes = await patches(app);
  expect([Object.keys(boxes), boxes[60].y, boxes[60].x < boxes[10].x]).toEqual([["10", "60"], boxes[10].y, true]);

  await show(
    stores.plate(
      "q",
      fullPlate(4, 6, (well) => [{ ...flatField(1000 + 100 * well), dtype: "uint16", channels: undefined }]),
    ),
  );
  const [start, end] = (await app.state()).layers[0].channels[0].window;
  expect([start < 1500, end > 2800, end <= 3300]).toEqual([true, true, true]);
});
