import { describe, expect, test } from "vitest";
import { imageDataset, memoryDataset, plateDataset } from "../../../../e2e/support/memory-dataset";
import { box, planeAt, rounded, storedImage } from "../../../../e2e/support/small-images";
import { EVERYWHERE, opened, requestFor, withOverview } from "../../../../e2e/support/small-scenes";
import { manyPlates, screenDataset, stainedPlate } from "../../../../e2e/support/small-screens";
import { centerOf, grow, widthOf } from "../../../model/geometry";

const ALL = requestFor();

/** Runs what a view asks for until it asks for no more, and gives its groups. */
async function settled(scene, request, view = grow(scene.bounds(request), 10)) {
  for (let round = 0; round < 10; round++) {
    const groups = scene.select(request, view, widthOf(view) / 1000);
    const jobs = groups.flatMap((group) => group.jobs ?? []);
    if (jobs.length === 0) return groups;
    await Promise.all(jobs.map((job) => job.run()));
  }
  throw new Error("The view never settles.");
}
const imagesOf = (groups) => groups.flatMap(({ images }) => images);
const rectOf = (groups, path) => rounded(imagesOf(groups).find(({ pyramid }) => pyramid.path === path).rect);

test("the first plate is at its true size, and another fills the same room with its scale known", async () => {
  const { scene, dataset } = await opened(screenDataset({ P1: stainedPlate(), P2: stainedPlate({ scale: 4 }) }));
  expect(dataset.opened).toEqual(["P1"]);
  const groups = await settled(scene, ALL);
  expect(rectOf(groups, "P1/B/3/0")).toEqual(box(212, 106, 312, 206));
  // 312 wide, and 18% of 206 between them.
  expect(rectOf(groups, "P2/B/3/0")).toEqual(box(561.08, 106, 661.08, 206));
  expect(
    scene.regionsAt(ALL, [600, 150]).map(({ kind, path, magnification }) => [kind, path, rounded(magnification)]),
  ).toEqual([
    ["entry", "P2", 0.25],
    ["plate", "P2", 0.25],
    ["well", "P2/B/3", 0.25],
    ["field", "P2/B/3/0", 0.25],
  ]);
  expect(rounded(await scene.locate(ALL, "P2/b03"))).toEqual(box(561.08, 106, 661.08, 206));
  for (const path of ["P3", "P2/Z/9", "P2/B/3/7", "B/3"]) expect(await scene.locate(ALL, path)).toBeUndefined();
});

test("wells are where they will be before their plate is open", async () => {
  const { scene, dataset } = await opened(
    screenDataset({ P1: stainedPlate(), P2: stainedPlate({ rows: 3, side: 7 }) }),
  );
  const wells = () => rounded(scene.regionsIn(ALL, "well").map(({ path, rect }) => [path, rect]));
  expect(wells()).toHaveLength(6);
  await dataset.root.screen.plate("P2");
  const planned = wells();
  expect(planned).toHaveLength(15);
  expect(scene.regionsIn(ALL, "plate")).toBe(scene.regionsIn(ALL, "plate"));
  await settled(scene, ALL);
  expect(wells()).toEqual(planned);
});

test("an unreadable plate is marked and named, even the first, and is tried again on request", async () => {
  const plates = { P1: undefined, P2: stainedPlate(), P3: undefined };
  const { scene, problems } = await opened(screenDataset(plates));
  const groups = await settled(scene, ALL);
  expect(imagesOf(groups)).toHaveLength(6);
  expect(groups.flatMap(({ failed }) => failed)).toHaveLength(2);
  expect(problems.map(({ path }) => path)).toEqual(["P1", "P3"]);
  expect(problems[1].message).toMatch(/^P3: (?!P3)/);
  plates.P3 = stainedPlate();
  scene.forgetFailures();
  expect(imagesOf(await settled(scene, ALL))).toHaveLength(12);
  await expect(opened(screenDataset({ P1: undefined }))).rejects.toMatchObject({ code: "not_found", path: "P1" });
});

test("of a large screen without an overview, only the plates near a close view are read", async () => {
  const { scene, dataset, codes } = await opened(screenDataset(manyPlates(400)));
  expect(codes()).toEqual(["overview_missing"]);
  expect(await settled(scene, ALL)).toEqual([]);
  expect(scene.regionsIn(ALL, "entry")).toHaveLength(400);
  const { rect } = scene.regionsIn(ALL, "entry")[249];
  expect(imagesOf(await settled(scene, ALL, grow(rect, 10)))).toHaveLength(6);
  expect(dataset.opened).toEqual(["P1", "P250"]);
});

test("plates are regrouped without being read again", async () => {
  const { scene, codes } = await opened(screenDataset(manyPlates(4), (i) => ({ batch: i % 2 ? "odd" : "even" })));
  const grouped = requestFor({ groupBy: "batch" });
  expect(scene.regionsIn(grouped, "group").map(({ name, count }) => [name, count])).toEqual([
    ["even", 2],
    ["odd", 2],
  ]);
  expect(scene.regionsIn(grouped, "entry").map(({ name }) => name)).toEqual(["P1", "P3", "P2", "P4"]);
  const groups = await settled(scene, grouped);
  expect(rectOf(groups, "P3/A/1/0")).toEqual(box(349.08, 0, 449.08, 100));
  scene.bounds(requestFor({ sortBy: "dose" }));
  await Promise.resolve();
  expect(codes()).toEqual(["list_column_not_found"]);
});

test("compared wells of different plates share one scale, and one that is not there is marked", async () => {
  const { scene } = await opened(
    screenDataset({ P1: stainedPlate(), P2: stainedPlate({ scale: 2000, unit: "nanometer" }) }),
  );
  const request = requestFor({ wells: ["P1/A/2", "P2/B/1", "P1/H/12"] });
  const groups = await settled(scene, request);
  expect(imagesOf(groups).map(({ pyramid, rect }) => [pyramid.path, rounded(widthOf(rect))])).toEqual([
    ["P1/A/2/0", 50],
    ["P2/B/1/0", 100],
  ]);
  const cells = scene.regionsIn(request, "entry");
  expect(cells.map(({ note }) => note)).toEqual([undefined, undefined, "has no well H/12"]);
  expect(groups.flatMap(({ failed }) => failed)).toEqual([cells[2].rect]);
  // Beside the small well, where its neighbours would be on its plate.
  const beside = scene.regionsAt(request, [cells[0].rect.x0 + 5, centerOf(cells[0].rect)[1]]);
  expect(beside.filter(({ kind }) => kind === "well").map(({ path, name }) => [path, name])).toEqual([
    ["P1/A/2", "P1 A2"],
  ]);
  expect(await scene.locate(request, "P1/A/1")).toBeUndefined();
});

test("plain images each fill a cell, under their own names", async () => {
  const image = (shape) => imageDataset(storedImage({ shape }));
  const { scene } = await opened(screenDataset({ wide: image([10, 20]), tall: image([400, 100]) }));
  const groups = await settled(scene, ALL);
  expect(rectOf(groups, "wide")).toEqual(box(0, 0, 20, 10));
  expect(rounded(widthOf(rectOf(groups, "tall")))).toBe(2.5);
  expect(rounded(await scene.locate(ALL, "tall"))).toEqual(rectOf(groups, "tall"));
});

test("each plate shows its own counterpart of an acquisition, or says that it has none", async () => {
  const plateWith = (...ids) => plateDataset(1, 1, () => ids.map((acquisition) => ({ ...storedImage(), acquisition })));
  const { scene } = await opened(screenDataset({ P1: plateWith(0, 1), P2: plateWith(8, 9), P3: plateWith(0) }));
  const second = requestFor({ acquisition: 1 });
  expect(imagesOf(await settled(scene, second)).map(({ pyramid }) => pyramid.path)).toEqual(["P1/A/1/1", "P2/A/1/1"]);
  expect(scene.regionsIn(second, "entry")[2].note).toBe("lacks this acquisition");
});

test("a plate that is shallower than the plane shown says so", async () => {
  const plateOf = (depth) => plateDataset(1, 1, () => [storedImage({ axes: "zyx", shape: [depth, 8, 8] })]);
  const { scene } = await opened(screenDataset({ P1: plateOf(9), P2: plateOf(3), P3: plateOf(1) }));
  const deep = requestFor({ plane: planeAt({ z: 5 }) });
  await settled(scene, deep);
  expect(scene.regionsIn(deep, "entry").map(({ note }) => note)).toEqual([undefined, "lacks this plane", undefined]);
});

describe("with an overview", () => {
  /** Each plate's 312 × 206 grid is 39 pixels wide in one mosaic. */
  function indexed(stampOf = () => "then") {
    const plates = manyPlates(40, (i) => {
      const plate = stainedPlate();
      const footprints = [{ name: "0", size: [100, 100], corner: null }];
      withOverview(plate, footprints, { axes: "cyx", shape: [1, 103, 156], scale: { x: 2, y: 2 } }).stamp = stampOf(i);
      return plate;
    });
    const dataset = screenDataset(plates);
    const stored = storedImage({ axes: "cyx", shape: [1, 26, 1600], translation: { x: 0.5, y: 0.5 } });
    const mosaic = { ...stored, path: "", starts: {} };
    const recorded = Object.entries(plates).map(([name, { root }], i) => {
      const thumbnails = [{ mosaic, rect: box(40 * i, 0, 40 * i + 39, 25.75), uncovered: i === 2 ? ["B/1"] : [] }];
      return [name, { plate: root.plate, fields: new Map(), thumbnails, stamp: "then" }];
    });
    const overview = { reader: memoryDataset(undefined, { "": stored }), plates: new Map(recorded) };
    dataset.root.screen.overview = async () => overview;
    return dataset;
  }
  const whole = (scene, request = ALL) => scene.select(request, EVERYWHERE, 8, grow(scene.bounds(request), 10));

  test("a distant view takes each plate from its thumbnail, in any order, and opens no other plate", async () => {
    const { scene, dataset, codes } = await opened(indexed());
    const reversed = requestFor({ descending: true });
    const [first] = imagesOf(whole(scene, reversed));
    expect(rounded([first.rect, first.transform])).toEqual([
      box(0, 0, 312, 206),
      { sx: 8, sy: 8, tx: -8 * 40 * 39, ty: 0 },
    ]);
    const groups = whole(scene);
    expect(imagesOf(groups).filter(({ pyramid }) => pyramid.isMosaic)).toHaveLength(40);
    expect(groups.flatMap(({ jobs = [] }) => jobs)).toEqual([]);
    expect(rounded(groups.flatMap(({ failed }) => failed))).toEqual([box(698.16, 106, 798.16, 206)]);
    expect([dataset.opened, codes()]).toEqual([["P1"], []]);
  });

  test("thumbnails take the channels of a field, and do not stand for other fields or planes", async () => {
    const { scene } = await opened(indexed());
    const [field] = await scene.samples(undefined);
    field.channels = [3];
    expect(imagesOf(whole(scene))[7].pyramid.channels).toEqual([3]);
    const isThumbnail = ({ pyramid }) => pyramid.isMosaic && pyramid.context === scene.context;
    expect(imagesOf(whole(scene, requestFor({ field: 0 }))).some(isThumbnail)).toBe(false);
  });

  test("a plate that was indexed again loses its thumbnail once it is opened", async () => {
    const { scene, problems } = await opened(indexed((i) => (i === 4 ? "now" : "then")));
    await scene.locate(ALL, "P5");
    expect(problems.map(({ code, path }) => [code, path])).toEqual([["overview_stale", "P5"]]);
    const thumbnails = imagesOf(whole(scene)).filter(({ pyramid }) => pyramid.context === scene.context);
    expect(thumbnails).toHaveLength(39);
  });
});
