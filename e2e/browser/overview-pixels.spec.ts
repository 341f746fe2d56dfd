import { join } from "node:path";
import { cellPlate, cellsOf, DOWNSAMPLERS, REWRITES } from "../support/cell-plates";
import { zarrscope } from "../support/command";
import { expect, expectPixels, levelsOf, nextFrames, test } from "../support/drawing";
import { flatField, fullPlate, range, stackPlate, stackValue } from "../support/synthetic";

test.use({ viewport: { width: 256, height: 192 } });
const STALE = [{ severity: "warning", code: "overview_stale", message: expect.stringContaining("zarrscope index") }];
const FIELD_CHUNK = /^\/p\/[A-Z]\/.*\/[\d.]+$/;
/** Far enough out for the mosaics of all these plates. */
const FAR = { camera: { center: [400, 250], scale: 8 } };

async function index(stores) {
  const { status, stderr } = await zarrscope("index", join(stores.folder, "p"), "--jobs", "1");
  expect(status, stderr).toBe(0);
}

async function zoomInto(app, path, scale) {
  await app.call("focus", path);
  await app.set({ camera: { scale } });
}

const flatPlate = (valueIn) => fullPlate(4, 6, (well) => [flatField(valueIn(well), undefined, 64)]);

test("a rewritten plate opens with its new pixels and one notice, which indexing again removes", async ({
  app,
  show,
  stores,
}) => {
  const source = stores.plate("p", cellPlate());
  await index(stores);
  for (const [name, pictureOf] of Object.entries(REWRITES)) {
    stores.plate("p", cellPlate({ pictureOf }));
    await app.open(stores.plate("unindexed", cellPlate({ pictureOf })), { view: FAR });
    const fromFields = await app.screen();
    await app.open(source, { view: FAR });
    expect(await app.problems(), name).toMatchObject(STALE);
    expectPixels(await app.screen(), fromFields.at, name, 0);
  }
  stores.plate("p", cellPlate({ pictureOf: REWRITES["a flip"] }));
  await index(stores);
  await show(source, FAR);
  expect(await app.problems()).toEqual([]);
});

test("the picture does not wait for the comparison, and idle does", async ({ app, page, stores }) => {
  const source = stores.plate(
    "p",
    flatPlate((well) => 10 + well),
  );
  await index(stores);
  stores.plate(
    "p",
    flatPlate((well) => 100 + well),
  );
  const hold = stores.hold(FIELD_CHUNK);
  await app.open(source, { view: { camera: { center: [200, 130], scale: 2 } }, wait: false });
  await page.evaluate(() => {
    window.viewer.idle().then(() => Object.assign(window, { wasIdle: true }));
  });
  await expect.poll(async () => levelsOf(await app.screen())).toEqual(range(24).map((well) => 10 + well));
  await expect.poll(() => hold.paths.length).toBe(3);
  await nextFrames(page);
  expect(await page.evaluate(() => window.wasIdle)).toBeUndefined();
  hold.release();
  await app.idle();
  expect(await app.problems()).toMatchObject(STALE);
  expect(levelsOf(await app.screen())).toEqual(range(24).map((well) => 100 + well));
});

test("an overview that is black where the fields have data is set aside", async ({ app, stores }) => {
  const source = stores.plate(
    "p",
    flatPlate(() => 0),
  );
  await index(stores);
  stores.plate(
    "p",
    flatPlate((well) => 10 + well),
  );
  await app.open(source, { view: { camera: { center: [200, 130], scale: 2 } } });
  expect(await app.problems()).toMatchObject(STALE);
  expect(levelsOf(await app.screen())).toEqual(range(24).map((well) => 10 + well));
});

test("one rewritten well is noticed when it is visited, at any level", async ({ app, stores }) => {
  const source = stores.plate("p", cellPlate());
  await index(stores);
  const pictureOf = (well, field, c) => (well === 1 && c === 1 ? REWRITES["a gain of 10 %"] : cellsOf)(well, field, c);
  stores.plate("p", cellPlate({ pictureOf }));
  for (const scale of [0.25, 1.5, 3]) {
    await app.open(source, { view: FAR });
    expect(await app.problems()).toEqual([]);
    await zoomInto(app, "A/2/0", scale);
    expect(await app.problems()).toMatchObject([{ ...STALE[0], message: expect.stringContaining("A/2/") }]);
  }
});

test("one rewritten plane is noticed when it is shown", async ({ app, stores }) => {
  const plate = stackPlate();
  const source = stores.plate("p", plate);
  await index(stores);
  plate.wells["A/1"][0].value = (at) => (at.z === 2 ? 222 : stackValue(0, 0, at));
  stores.plate("p", plate);
  await app.open(source, { view: { camera: { center: [32, 64], scale: 0.5 } } });
  expect(await app.problems()).toEqual([]);
  await app.set({ position: { z: 2 } });
  expect(await app.problems()).toMatchObject(STALE);
});

test("fields that are sampled for their contrast are compared", async ({ app, stores }) => {
  const plate = (changed) =>
    fullPlate(2, 4, (well) => [
      { shape: [64, 64], channels: undefined, value: ({ x }) => x + (well === changed ? 50 : 10) },
    ]);
  const source = stores.plate("p", plate());
  await index(stores);
  stores.plate("p", plate(2));
  await app.open(source, { view: FAR });
  expect(await app.problems()).toMatchObject([{ ...STALE[0], message: expect.stringContaining("A/3/0") }]);
});

test("a finest level that was rewritten alone gets a notice of its own", async ({ app, stores }) => {
  const source = stores.plate("p", cellPlate());
  await index(stores);
  stores.plate("p", cellPlate({ finestOf: REWRITES["other content"] }));
  await app.open(source, { view: FAR });
  expect(await app.problems()).toEqual([]);
  await zoomInto(app, "A/2/0", 1);
  expect(await app.problems()).toMatchObject([{ severity: "warning", code: "levels_differ" }]);
});

test("a sound plate of overlapping fields keeps its overview through all levels", async ({ app, stores }) => {
  const cornerOf = (well, field) => [9000.3 * well + 101.7 * field, 13.1 * field];
  const source = stores.plate("p", cellPlate({ cornerOf, downsample: DOWNSAMPLERS.nearest, chunk: 48 }));
  await index(stores);
  await app.open(source, { view: FAR });
  for (const scale of [0.5, 1.5, 3]) await zoomInto(app, "B/2", scale);
  await app.set({ plate: { layout: "grid", columns: 1 } });
  await zoomInto(app, "A/3", 1);
  expect(await app.problems()).toEqual([]);
});

test("a field that cannot be read says nothing of the overview", async ({ app, host, stores }) => {
  stores.plate("p", cellPlate());
  await index(stores);
  const alter = (path) => (FIELD_CHUNK.test(path) ? { status: 200, body: "damaged" } : undefined);
  const { url, log } = await host(stores.folder, { alter });
  await app.open(`${url}/p`, { view: FAR });
  expect(log.filter(({ path }) => FIELD_CHUNK.test(path))).toHaveLength(3);
  expect(await app.problems()).toEqual([]);
});
