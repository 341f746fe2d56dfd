import { join } from "node:path";
import { zarrscope } from "../support/command";
import { expect, expectNear, expectPixels, levelsOf, middleOf, nextFrames, patchesOf, test } from "../support/drawing";
import { flatField, fullPlate, range, stackPlate, stackValue, stateFieldCount, writeImage } from "../support/synthetic";

test.use({ viewport: { width: 256, height: 192 } });
/** Far enough out for the mosaic, whose pixels are 4 units wide. */
const FAR = { camera: { center: [132, 132], scale: 4 } };
const valuesAt = (z, t = 0) => range(8).map((i) => stackValue(i >> 1, i % 2, { t, c: 0, z }));
const fieldChunks = (log) => log.filter(({ path }) => /^\/p\/[A-Z]\/.*\/[\d.]+$/.test(path));
/** The chunks that the overview is compared with on opening. */
const PROBES = 3;

async function index(stores, ...flags) {
  const { status, stderr } = await zarrscope("index", join(stores.folder, "p"), "--jobs", "1", ...flags);
  expect(status, stderr).toBe(0);
}

test("the overview is found, stands for every plane, and hands over to the fields without a gap", async ({
  app,
  page,
  show,
  stores,
}) => {
  const source = stores.plate("p", stackPlate());
  await show(source, FAR);
  const fromFields = await app.screen();
  await index(stores);
  stores.log.length = 0;
  await app.open(source, { view: FAR });
  expectPixels(await app.screen(), fromFields.at, "as the fields draw it");
  await app.set({ position: { z: 2, t: 1 } });
  expect(levelsOf(await app.screen())).toEqual(valuesAt(2, 1));
  await app.set({
    position: { t: 0 },
    projection: { axis: "z", from: 0, to: 2, mode: "min" },
    plate: { layout: "grid", columns: 1 },
  });
  expect(levelsOf(await app.screen())).toEqual(valuesAt(0));
  await app.set({ projection: null, plate: { layout: "stage", columns: null }, ...FAR });
  expect(fieldChunks(stores.log)).toHaveLength(PROBES);

  const hold = stores.hold(/^\/p\/[A-Z]\/.*\/[\d.]+$/);
  await app.call("setState", { camera: { center: [64, 64], scale: 0.5 } });
  await expect.poll(() => hold.paths.length).toBeGreaterThan(0);
  await nextFrames(page);
  const standIn = await app.screen();
  hold.release();
  await app.idle();
  expectPixels(standIn, (await app.screen()).at, "while the fields load");

  await app.set(FAR);
  const [found] = await app.pick(...middleOf(patchesOf(await app.screen())[valuesAt(2)[7]]));
  expect(found).toMatchObject({ image: "B/2/1", values: { 0: valuesAt(2)[7] } });
  expect(await app.problems()).toEqual([]);
});

test("an overview kept elsewhere is named in the state, and outside its planes the fields are read", async ({
  app,
  stores,
}) => {
  const source = stores.plate("p", stackPlate());
  await index(stores, "--out", join(stores.folder, "elsewhere"), "--z", "1:2", "--t", "0");
  await app.open(source, { view: { ...FAR, position: { z: 2 }, layers: [{ overview: `${stores.url}/elsewhere` }] } });
  expect(levelsOf(await app.screen())).toEqual(valuesAt(2));
  expect(fieldChunks(stores.log).filter(({ path }) => /\/0\.\d\.2\.0\.0$/.test(path)).length).toBeLessThanOrEqual(
    PROBES,
  );
  for (const [z, t] of [
    [0, 0],
    [1, 1],
    [1, 0],
  ]) {
    await app.set({ position: { z, t } });
    expect(levelsOf(await app.screen())).toEqual(valuesAt(z, t));
  }
  await app.set({ projection: { axis: "z", from: 0, to: 2, mode: "min" } });
  expect(levelsOf(await app.screen())).toEqual(valuesAt(0));
  expect(await app.problems()).toEqual([]);

  await app.set({ layers: [{ overview: `${stores.url}/nowhere` }] });
  expect(levelsOf(await app.screen())).toEqual(valuesAt(0));
  expect(await app.problems()).toMatchObject([{ severity: "warning", message: expect.stringContaining("nowhere") }]);
});

test("an overview that no longer matches a field, or the plate, is set aside with a notice", async ({
  app,
  show,
  stores,
}) => {
  const plate = stackPlate();
  const source = stores.plate("p", plate);
  await index(stores);
  const changed = plate.wells["B/2"][1];
  const levels = changed.levels.map((level) => ({ ...level, translation: [0, 0, 0, 8, 64] }));
  writeImage(join(stores.folder, "p/B/2/1"), { ...changed, levels, value: () => 222 });
  const stale = [{ severity: "warning", code: "overview_stale", message: expect.stringContaining("zarrscope index") }];
  await show(source, FAR);
  await app.call("focus", "B/2/1");
  await app.idle();
  await expect.poll(() => app.problems()).toMatchObject(stale);
  await app.set(FAR);
  expect(levelsOf(await app.screen())).toEqual([...valuesAt(1).slice(0, 7), 222]);

  const { "B/2": _, ...wells } = plate.wells;
  await show(stores.plate("p", { ...plate, wells }), FAR);
  expect(await app.problems()).toMatchObject(stale);
  expect(levelsOf(await app.screen())).toEqual(valuesAt(1).slice(0, 6));
});

test("a corrected field_count leaves the overview in use", async ({ app, show, stores }) => {
  const source = stores.plate("p", stackPlate());
  await index(stores);
  stateFieldCount(join(stores.folder, "p"), 2);
  await show(source, FAR);
  expect([await app.problems(), fieldChunks(stores.log).length]).toEqual([[], PROBES]);
  expect(levelsOf(await app.screen())).toEqual(valuesAt(1));
});

test("a large plate works without an overview and hints at one; with it, few requests draw it all", async ({
  app,
  show,
  stores,
}) => {
  const source = stores.plate(
    "p",
    fullPlate(7, 8, (well) => range(9).map((i) => flatField(10 + well, [32 * (i % 3), 32 * Math.floor(i / 3)], 32))),
  );
  const all = range(56).map((well) => 10 + well);
  await show(source);
  expect(levelsOf(await app.screen())).toEqual(all);
  expect(await app.problems()).toMatchObject([
    { code: "overview_missing", message: expect.stringContaining("zarrscope index") },
  ]);
  await index(stores);
  stores.log.length = 0;
  await show(source);
  expect(levelsOf(await app.screen())).toEqual(all);
  expect(await app.problems()).toEqual([]);
  expect(stores.log.length).toBeLessThanOrEqual(60);
});

test("an overview of overlapping, unlike and cyclic wells shows what their fields do, however they are arranged", async ({
  app,
  show,
  stores,
}) => {
  const field = (value, [x, y], acquisition, more) => ({
    levels: [1, 2].map((f) => ({ shape: [64 / f, 64 / f], scale: [f, f], translation: [y, x] })),
    dtype: "uint16",
    value: () => value,
    acquisition,
    ...more,
  });
  const fields = (well) =>
    [0, 1].flatMap((cycle) =>
      [
        [0, 0],
        [48, 16],
        [0, 96],
      ]
        .slice(0, well === 2 ? 1 : 3)
        .map(([x, y], i) =>
          field(10 + 100 * cycle + 10 * well + i, [9000 * well + x, y], cycle, well === 4 && { dtype: "uint8" }),
        ),
    );
  const plate = fullPlate(2, 3, (well) => (well === 1 ? null : fields(well)));
  const source = stores.plate("p", { ...plate, acquisitions: [{ id: 0 }, { id: 1 }] });
  const views = [
    {},
    { layers: [{ acquisition: 1 }] },
    { plate: { field: 0 } },
    { plate: { layout: "grid" } },
    { plate: { wells: ["B/3", "A/1"] } },
  ];
  const shown = async () => {
    const all = [];
    for (const view of views) {
      await show(source, view);
      await app.set({ camera: { scale: 4 } });
      all.push(patchesOf(await app.screen()));
    }
    return all;
  };
  const fromFields = await shown();
  await index(stores);
  for (const [i, boxes] of (await shown()).entries()) {
    // The mosaic may blend values where fields meet, in lines one pixel wide.
    const solid = Object.keys(boxes).filter((level) => level in fromFields[i]);
    expect(solid, JSON.stringify(views[i])).toEqual(Object.keys(fromFields[i]));
    for (const level of solid) expectNear(Object.values(boxes[level]), Object.values(fromFields[i][level]), 2);
  }
  expect(stores.log.some(({ path, status }) => /overview\/.*c\//.test(path) && status === 200)).toBe(true);
});

test("a field added to a well after indexing appears once the well is visited", async ({ app, show, stores }) => {
  const plate = stackPlate();
  stores.plate("p", plate);
  await index(stores);
  const [model] = plate.wells["B/2"];
  const levels = model.levels.map((level) => ({ ...level, translation: [0, 0, 0, 64, 0] }));
  plate.wells["B/2"].push({ ...model, levels, value: () => 222 });
  await show(stores.plate("p", plate), FAR);
  await app.call("focus", "B/2");
  await app.idle();
  await expect.poll(() => app.problems()).toMatchObject([{ code: "overview_stale" }]);
  await app.set(FAR);
  expect(levelsOf(await app.screen())).toEqual([...valuesAt(1), 222]);
});
