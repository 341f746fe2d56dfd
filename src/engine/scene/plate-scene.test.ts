// A plate with its wells, its survey and its overview.
import { describe, expect, test } from "vitest";
import { plateDataset } from "../../../e2e/support/memory-dataset";
import { arrayOf, box, planeAt, rounded, storedImage } from "../../../e2e/support/small-images";
import {
  atOnce,
  EVERYWHERE,
  GUESSED_WELL,
  opened,
  requestFor,
  rowOfWells,
  withOverview,
} from "../../../e2e/support/small-scenes";
import { mapRect } from "../../model/geometry";

const field = (more) => storedImage({ shape: [100, 100], ...more });
/** Two fields of 40 by 40, with a gap of 20 between them. */
const pair = (more) => [0.5, 60.5].map((x) => field({ shape: [40, 40], translation: { x, y: 0.5 }, ...more }));
const rectsOf = (images) => rounded(images.map(({ rect }) => rect));
const wellsAsked = ({ requests }) => [...new Set(requests.flatMap((one) => /^well (.*)/.exec(one)?.[1] ?? []))];

describe("the layout", () => {
  test("centres each well in the cell of its row and column", async () => {
    const { scene, images } = await opened(plateDataset(2, 3, () => pair()));
    expect(rounded(scene.bounds(requestFor()))).toEqual(box(0, 0, 312, 206));
    expect(rectsOf(images().slice(-2))).toEqual([box(212, 136, 252, 176), box(272, 136, 312, 176)]);
    expect(rounded(await scene.locate(requestFor(), "b03"))).toEqual(box(212, 136, 312, 176));
    expect(rounded(await scene.locate(requestFor(), "A/2/1"))).toEqual(box(166, 30, 206, 70));
    expect(await scene.locate(requestFor(), "C1")).toBeUndefined();
    expect(scene.select(requestFor(), box(150, 10, 160, 20), 1).map(({ well }) => well.path)).toEqual(["A/2"]);
  });

  test("follows the options as they change", async () => {
    const { images } = await opened(plateDataset(2, 3, () => pair()));
    images();
    const chosen = images(requestFor({ wells: ["B/3", "A/1"], field: 1 }));
    expect(chosen.map(({ pyramid }) => pyramid.path)).toEqual(["B/3/1", "A/1/1"]);
    expect(rectsOf(chosen)).toEqual([box(0, 0, 40, 40), box(42.4, 0, 82.4, 40)]);
  });

  test("follows the acquisition and the plane as they change", async () => {
    const fields = [1, 2].map((acquisition) => ({ ...field({ axes: "zyx", shape: [10, 100, 100] }), acquisition }));
    const { images } = await opened(plateDataset(1, 1, () => fields));
    const paths = [1, 2].map((acquisition) => images(requestFor({ acquisition }))[0].pyramid.path);
    expect(paths).toEqual(["A/1/0", "A/1/1"]);
    const side = requestFor({ acquisition: 1, plane: planeAt({}, { vertical: "z" }) });
    expect(rectsOf(images(side))).toEqual([box(0, 45, 100, 55)]);
  });

  test("names the plate, well and field at a point, and gives the gap around a well to the well", async () => {
    const { scene } = await opened(plateDataset(2, 3, () => pair()));
    const namesAt = (point) => scene.regionsAt(requestFor(), point).map(({ name }) => name);
    expect(namesAt([280, 140])).toEqual(["memory", "B3", "Field 1"]);
    expect([namesAt([104, 50]), namesAt([-4, 50])]).toEqual([["memory", "A2"], ["memory"]]);
    const touched = scene.regionsIn(requestFor(), "field", box(90, 0, 120, 50));
    expect(touched.map(({ path }) => path)).toEqual(["A/1/1", "A/2/0"]);
  });

  test("keeps cells the size of a field when a field is chosen that no well has", async () => {
    const { scene, images } = await opened(plateDataset(1, 2, () => pair()));
    const request = requestFor({ field: 5 });
    expect([images(request), rounded(scene.bounds(request))]).toEqual([[], box(0, 0, 82.4, 40)]);
  });

  test("leaves no room around a lone well", async () => {
    const { scene } = await opened(plateDataset(1, 1, () => pair()));
    expect(scene.bounds(requestFor())).toEqual(box(0, 30, 100, 70));
  });

  test("marks the cell of a well that cannot be read, but not of one that is empty", async () => {
    const { scene, codes } = await opened(plateDataset(1, 3, (path) => ({ "A/1": [field()], "A/3": [] })[path]));
    const failed = scene.select(requestFor(), EVERYWHERE, 1).map((group) => group.failed);
    expect([rounded(failed), codes()]).toEqual([[[], [box(106, 0, 206, 100)], []], ["well_not_found"]]);
  });
});

describe("the survey", () => {
  test("starts at the first well that has fields, and reads fewer wells the more fields they have", async () => {
    const fields = Array.from({ length: 16 }, () => field());
    const { scene } = await opened(plateDataset(1, 12, (path) => (path === "A/1" ? [] : fields)));
    expect(scene.surveyedPaths).toEqual(["A/2", "A/7", "A/12"]);
  });

  test("measures each field of a small well, and one of each kind in a large one", async () => {
    const arraysRead = async (count) => {
      const { dataset } = await opened(plateDataset(1, 1, () => Array.from({ length: count }, () => field())));
      return new Set(dataset.requests.filter((request) => request.startsWith("array"))).size;
    };
    expect([await arraysRead(16), await arraysRead(17)]).toEqual([16, 1]);
  });

  test("is joined by samples from all over the plate, each another field", async () => {
    const { scene } = await opened(plateDataset(1, 15, () => pair()));
    const paths = (await scene.samples(undefined)).map(({ path }) => path);
    expect(paths.join(" ")).toBe("A/1/0 A/3/1 A/5/0 A/7/1 A/9/0 A/11/1 A/13/0 A/15/1");
  });

  test("offers the acquisitions that hold fields first, in the plate's order", async () => {
    const dataset = plateDataset(1, 1, () => [7, 5].map((acquisition) => ({ ...field(), acquisition })));
    dataset.root.plate.acquisitions = [3, 5, 7].map((id) => ({ id }));
    const { scene } = await opened(dataset);
    expect([scene.acquisitions(), scene.fullestWell(5).length]).toEqual([[5, 7, 3], 1]);
    expect((await scene.samples(5)).map(({ path }) => path)).toEqual(["A/1/1"]);
  });

  test("reads a well that failed again on a retry", async () => {
    const dataset = plateDataset(1, 2, () => [field()]);
    dataset.answers.set("well A/2", new Error("no"));
    const { scene, images } = await opened(dataset);
    dataset.answers.clear();
    scene.forgetFailures();
    await scene.locate(requestFor(), "A/2/0");
    expect(images()).toHaveLength(2);
  });

  test("refuses a plate in which no field can be read", async () => {
    await expect(opened(plateDataset(2, 2, () => [undefined]))).rejects.toMatchObject({ code: "image_not_found" });
  });
});

describe("a well that was not surveyed", () => {
  async function rig(own, usual = () => [field()]) {
    const source = await opened(rowOfWells((path) => (path === GUESSED_WELL ? own : usual(path))));
    const group = () => source.scene.select(requestFor(), box(650, 0, 660, 10), 1)[0];
    const before = group();
    const confirm = async () => {
      source.changes.length = 0;
      await before.well.resolve(atOnce);
    };
    return { ...source, group, before, confirm };
  }

  test("is placed like the others at no request, and confirmed without a change to the picture", async () => {
    const { dataset, before, confirm, changes, group } = await rig([field()]);
    const [{ pyramid }] = before.images;
    expect(wellsAsked(dataset)).not.toContain(GUESSED_WELL);
    expect([pyramid.path, pyramid.guessed, rectsOf(before.images)]).toEqual(["A/7/0", true, [box(636, 0, 736, 100)]]);
    await confirm();
    expect([...new Set(changes)]).toEqual(["confirmed"]);
    expect([group().images[0].pyramid === pyramid, pyramid.guessed, before.well.jobs()]).toEqual([true, false, []]);
  });

  test("is drawn as it really is once confirmed, and smaller if it is too large for its cell", async () => {
    const { confirm, changes, group } = await rig([field({ shape: [50, 100], scale: { x: 4, y: 4 } })]);
    await confirm();
    expect([changes.at(-1), rectsOf(group().images)]).toEqual(["changed", [box(636, 25, 736, 75)]]);
  });

  test("moves a field to its own translation, if that is all that differs", async () => {
    const { confirm, changes, group } = await rig(pair().toReversed(), () => pair());
    await confirm();
    expect([changes.at(-1), rectsOf(group().images)]).toEqual([
      "changed",
      [box(696, 30, 736, 70), box(636, 30, 676, 70)],
    ]);
  });

  test("is laid out again when its array shows another size than its siblings'", async () => {
    const { confirm, group } = await rig([field({ shape: [50, 100] })]);
    await confirm();
    await group().images[0].pyramid.readArray(0);
    expect(rounded(group().rect)).toEqual(box(636, 25, 736, 75));
  });

  test("is found for an acquisition that only it has", async () => {
    const { scene } = await rig([{ ...field(), acquisition: 2 }], () => [{ ...field(), acquisition: 1 }]);
    expect((await scene.samples(2)).map(({ path }) => path)).toEqual(["A/7/0"]);
  });

  test("changes the picture with each answer, if nothing is presumed of it or a guess is in doubt", async () => {
    const unlike = await rig([field()], (path) => [field({ shape: [100, path === "A/1" ? 50 : 100] })]);
    const doubted = await rig([field()]);
    doubted.before.images[0].pyramid.presumption.doubt();
    for (const { confirm, changes } of [unlike, doubted]) {
      await confirm();
      expect(changes.slice(0, 2)).toEqual(["changed", "changed"]);
    }
  });

  test("loses the fields that it turns out not to have", async () => {
    const { confirm, group } = await rig([undefined]);
    await confirm();
    expect([group().images, rounded(group().failed)]).toEqual([[], [box(636, 0, 736, 100)]]);
  });

  test.each([
    ["sizes", field({ shape: [50, 100] })],
    ["stains", field({ rendering: { channels: { 0: { label: "DAPI" } } } })],
  ])("is not guessed at where the surveyed wells differ in their %s", async (_, odd) => {
    const { before } = await rig([field()], (path) => [path === "A/13" ? odd : field()]);
    expect([before.images, before.well.placeable]).toEqual([[], false]);
  });

  test("is no longer guessed at after four wrong guesses in a row", async () => {
    const fields = Array.from({ length: 48 }, () => field());
    const { scene } = await opened(plateDataset(1, 10, (path) => (["A/1", "A/3"].includes(path) ? fields : [field()])));
    const stillGuessed = [];
    for (const column of [2, 3, 4, 5, 6, 7]) {
      await scene.wells.get(`A/${column}`).resolve(atOnce);
      stillGuessed.push(scene.wells.get("A/10").placeable);
    }
    expect(stillGuessed).toEqual([true, true, true, true, true, false]);
  });
});

describe("an overview", () => {
  const footprint = (name, x) => ({ name, size: [40, 40], corner: [x, 0] });
  const coarse = { shape: [25, 52], scale: { x: 4, y: 4 }, translation: { x: 2, y: 2 } };

  /** The overview's pixels are 4 wide. It recorded `recorded`; the plate now has `actual`. */
  async function rig({ second = 60, recorded = pair(), actual = recorded, mosaic = coarse, change } = {}) {
    const dataset = plateDataset(1, 2, () => actual);
    const footprints = [footprint("0", 0), footprint("1", second)];
    const overview = withOverview(
      dataset,
      footprints,
      mosaic,
      plateDataset(1, 2, () => recorded),
    );
    change?.(overview);
    const source = await opened(dataset);
    const last = (pixel, request = requestFor()) => source.scene.select(request, EVERYWHERE, pixel).at(-1);
    return { ...source, last, well: source.scene.wells.get("A/2") };
  }
  const cutFrom = ({ rect, transform: { sx, tx, ty } }) =>
    rounded(mapRect({ sx: 1 / sx, sy: 1 / sx, tx: -tx / sx, ty: -ty / sx }, rect));

  test("stands for the fields while its pixels are at most 1.5 screen pixels, and then lies beneath them", async () => {
    const { last, well, dataset } = await rig();
    await well.recall();
    expect(last(2.7).images.map(({ pyramid }) => pyramid.path)).toEqual(["mosaic"]);
    expect(rectsOf(last(2.7).images)).toEqual([box(106, 30, 206, 70)]);
    const { images, standIns } = last(2.6);
    expect([...images, ...standIns].map(({ pyramid }) => pyramid.path)).toEqual(["A/2/0", "A/2/1", "mosaic", "mosaic"]);
    expect(rectsOf(standIns)).toEqual(rectsOf(images));
    expect(dataset.requests.filter((request) => request.includes("A/2"))).toEqual([]);
  });

  test("is cut into patches that follow the fields to a new arrangement", async () => {
    const { images } = (await rig()).last(10, requestFor({ wells: ["A/2"], layout: "grid" }));
    expect(rectsOf(images)).toEqual([box(0, 20.4, 40, 60.4), box(40.8, 20.4, 80.8, 60.4)]);
    expect(images.map(cutFrom)).toEqual([box(106, 30, 146, 70), box(166, 30, 206, 70)]);
  });

  test("has a patch for each field once the gaps can be seen, and one for fields that touch", async () => {
    const mosaic = { shape: [100, 206] };
    const patchesAt = async (second, pixel) => (await rig({ second, mosaic })).last(pixel).images.length;
    expect([await patchesAt(60, 1.6), await patchesAt(60, 1.7), await patchesAt(40, 1.6)]).toEqual([2, 1, 1]);
  });

  test("is not used for rearranged fields that overlap in it, a well that it left out, or another plane", async () => {
    const overlapping = await rig({ second: 30 });
    expect(overlapping.last(10).images).toHaveLength(1);
    expect(overlapping.last(10, requestFor({ field: 0 })).images).toEqual([]);
    expect((await rig({ change: ({ mosaics }) => mosaics[0].uncovered.add("A/2") })).last(10).images).toEqual([]);
    const mosaic = { ...coarse, axes: "zyx", shape: [1, 25, 52] };
    const { last } = await rig({ mosaic, change: ({ mosaics }) => Object.assign(mosaics[0].starts, { z: 3 }) });
    expect([3, 4].map((z) => last(10, requestFor({ plane: planeAt({ z }) })).images.length)).toEqual([1, 0]);
    expect(last(10, requestFor({ plane: planeAt({ z: 3 }, { vertical: "z" }) })).images).toEqual([]);
    expect(last(10, requestFor({ plane: planeAt({ z: 3 }), acquisition: 5 })).images).toEqual([]);
  });

  test("is enlarged for a well that it holds smaller than life, when that well's field is shown alone", async () => {
    const change = ({ footprints }) => footprints.set("A/2", [footprint("0", 0), footprint("1", 160)]);
    const [patch] = (await rig({ change })).last(10, requestFor({ wells: ["A/2"], field: 1 })).images;
    expect([rounded(patch.rect), cutFrom(patch)]).toEqual([box(0, 0, 40, 40), box(186, 40, 206, 60)]);
  });

  test("limits the detail only of a view of the whole plate", async () => {
    const { scene } = await rig();
    const leastIn = (region, options) => scene.leastPixel(requestFor(options), region, 20);
    expect(1.5 * leastIn(box(0, 0, 150, 75))).toBeCloseTo(4.04);
    const closer = [leastIn(box(0, 0, 145, 100)), leastIn(box(0, 0, 300, 70))];
    expect([...closer, leastIn(EVERYWHERE, { field: 0 }), leastIn(EVERYWHERE, { wells: ["A/1"] })]).toEqual([
      0, 0, 0, 0,
    ]);
  });

  test("knows where it holds a field, and which fields were stitched over it", async () => {
    const { scene, well } = await rig({ second: 30 });
    await well.recall();
    const [lower, upper] = ["0", "1"].map((name) => scene.stitchedField(well.pyramid(name)));
    expect(rounded([lower.placed.rect, ...lower.above])).toEqual([box(74.2, 15, 114.2, 55), box(104.2, 15, 144.2, 55)]);
    expect(upper.above).toEqual([]);
  });

  test("stays when the fields are as it recorded them", async () => {
    const { scene, well, codes } = await rig();
    await well.resolve(atOnce);
    await well.pyramid("0").readArray(0);
    expect([scene.hasOverview, codes()]).toEqual([true, []]);
  });

  test.each([
    ["has moved", pair({ translation: { x: 7 } })],
    ["is gone from the list", pair().slice(0, 1)],
    ["has other chunks", pair().map((stored) => ({ ...stored, arrays: [arrayOf([40, 40], [8, 8])] }))],
  ])("is set aside when a field %s", async (_, actual) => {
    const { scene, well, codes, last } = await rig({ actual });
    await well.resolve(atOnce);
    await well.pyramid("0").readArray(0);
    expect([scene.hasOverview, codes(), last(10).images[0].pyramid.path]).toEqual([false, ["overview_stale"], "A/2/0"]);
  });
});
