// What is loaded for a view and in which order, with what is fetched ahead.
import { describe, expect, test } from "vitest";
import { plateDataset } from "../../../e2e/support/memory-dataset";
import { forAllAsync, whole } from "../../../e2e/support/property";
import { box, planeAt, storedImage } from "../../../e2e/support/small-images";
import { GUESSED_WELL, opened, openedImage, requestFor, rowOfWells } from "../../../e2e/support/small-scenes";
import { runAll, tileRig, viewOf } from "../../../e2e/support/tile-rig";
import { prefetchJobs } from "./prefetch";

const MIB = 2 ** 20;
const addressesOf = (plan) => [...plan.jobs()].flatMap(({ address }) => address ?? []);

/** The requests that some jobs make, each named once. */
async function requestsOf({ requests }, jobs) {
  requests.length = 0;
  await runAll(jobs);
  return [...new Set(requests)];
}

describe("the tiles of an image", () => {
  const tiled = { axes: "czyx", shape: [3, 2, 70, 90], chunks: [1, 1, 10, 10] };

  test("in view are each asked for once, in rings around the centre", async () => {
    const { scene } = await openedImage(tiled);
    await forAllAsync(whole(0, 8), whole(0, 6), whole(0, 5), async (cx, cy, reach) => {
      const rect = box(cx - reach, cy - reach, cx + reach + 1, cy + reach + 1);
      const inPixels = box(...Object.values(rect).map((value) => 10 * value));
      const addresses = addressesOf(tileRig().plan(viewOf(scene, inPixels)));
      const rings = addresses.map(({ column, row }) => Math.max(Math.abs(column - cx), Math.abs(row - cy)));
      const count = (Math.min(9, rect.x1) - Math.max(0, rect.x0)) * (Math.min(7, rect.y1) - Math.max(0, rect.y0));
      expect([rings.length, new Set(addresses.map(({ column, row }) => `${column},${row}`)).size]).toEqual([
        count,
        count,
      ]);
      expect(rings).toEqual(rings.toSorted());
      expect(rings.at(-1)).toBeLessThanOrEqual(reach);
    });
  });

  test("are wanted only in the view's range, channels and plane, and not asked for again once loaded", async () => {
    const { scene } = await openedImage(tiled);
    const { plan, load } = tileRig();
    const view = viewOf(scene, box(10, 20, 30, 30), { channels: [0, 2] });
    const [first] = addressesOf(plan(view));
    const [deeper] = addressesOf(plan({ ...view, request: requestFor({ plane: planeAt({ z: 1 }) }) }));
    const others = [{ channel: 2 }, { column: 1 }, { channel: 1 }, { column: 3 }, { row: 1 }, deeper];
    expect(others.map((other) => plan(view).wants({ ...first, ...other }))).toEqual([
      true,
      true,
      false,
      false,
      false,
      false,
    ]);
    expect(plan(view).total).toBe(4);
    await load(view);
    expect(addressesOf(plan(view))).toEqual([]);
  });

  test("wait for their level's array", async () => {
    const { scene, dataset } = await openedImage({ shape: [16, 16], levels: 3 });
    const { plan } = tileRig();
    const view = viewOf(scene, box(0, 0, 16, 16), { scale: 2 });
    expect(await requestsOf(dataset, plan(view).jobs())).toEqual(["array 1"]);
    expect(await requestsOf(dataset, plan(view).jobs())).toEqual(["chunk 1/0.0"]);
  });
});

describe("a large view", () => {
  async function planOf(side, levels, { budget, moving, ...more } = {}) {
    const { scene, pyramid } = await openedImage({ shape: [side, side], chunks: [512, 512], levels });
    for (let level = 1; level < levels; level++) await pyramid.readArray(level);
    const { store, plan } = tileRig();
    if (budget) store.setBudget(budget);
    return plan(viewOf(scene, box(0, 0, side, side), more), moving);
  }
  const levelsOf = (plan) => [...new Set(addressesOf(plan).map(({ levelPlane }) => levelPlane.level))];

  test("gets a coarse pass first if it is over 16 MiB or the camera moves", async () => {
    expect(levelsOf(await planOf(2560, 5))).toEqual([0]);
    expect(levelsOf(await planOf(2560, 5, { moving: true }))).toEqual([3, 0]);
    const plan = await planOf(3072, 5);
    expect([levelsOf(plan), plan.wants(addressesOf(plan)[0])]).toEqual([[3, 0], true]);
  });

  test("counts every channel against its budget", async () => {
    const { scene } = await openedImage({ axes: "cyx", shape: [3, 4500, 4500], chunks: [1, 512, 512] });
    const isThin = (channels) =>
      tileRig().plan(viewOf(scene, box(0, 0, 4500, 4500), { scale: 8, channels })).detail.thin;
    expect([isThin([0, 1]), isThin([0, 1, 2]), isThin([0, 1, 3])]).toEqual([false, true, false]);
  });

  test("is thinned past 96 MiB", async () => {
    expect((await planOf(7000, 1, { scale: 8 })).detail).toEqual({ thin: false, coarsen: 1 });
    expect((await planOf(7200, 1, { scale: 8 })).detail).toEqual({ thin: true, coarsen: 1 });
  });

  test("takes the finest level that fits its share of the atlas", async () => {
    const plans = await Promise.all([46, 45, 11].map((mib) => planOf(4096, 5, { budget: mib * MIB })));
    const outcomes = plans.map((plan) => `level ${levelsOf(plan).at(-1)} in ${plan.atlasBytes / MIB} MiB`);
    expect(outcomes).toEqual(["level 0 in 32 MiB", "level 1 in 8 MiB", "level 2 in 2 MiB"]);
  });
});

describe("a plate", () => {
  const field = (more) => storedImage({ shape: [10, 10], levels: 3, ...more });
  const ROW = box(0, 0, 138, 10);

  test("gives every well one field before any its second, from the centre out", async () => {
    const { scene } = await opened(plateDataset(1, 3, () => [field(), field()]));
    const paths = addressesOf(tileRig().plan(viewOf(scene, box(0, 0, 90, 20)))).map(
      ({ levelPlane }) => levelPlane.pyramid.path,
    );
    expect(paths).toEqual(["A/3/0", "A/2/0", "A/1/0", "A/3/1", "A/2/1", "A/1/1"]);
  });

  test("takes the wells of a column from the centre out too", async () => {
    const { scene } = await opened(plateDataset(3, 1, () => [field()]));
    const addresses = addressesOf(tileRig().plan(viewOf(scene, box(-20, 0, 30, 38))));
    expect(addresses.map(({ levelPlane }) => levelPlane.pyramid.path[0]).join("")).toBe("BCA");
  });

  test("loads the fields of a well that fills the view from the centre out", async () => {
    const { scene } = await opened(plateDataset(1, 1, () => [field(), field()]));
    expect(addressesOf(tileRig().plan(viewOf(scene, box(5, 0, 25, 20))))[0].levelPlane.pyramid.path).toBe("A/1/1");
  });

  test("fetches a guessed field's chunks first, and confirms it afterwards", async () => {
    const { scene, dataset } = await opened(rowOfWells(() => [field()]));
    const plan = () => tileRig().plan(viewOf(scene, ROW));
    const first = await requestsOf(dataset, plan().jobs());
    expect([first.length, first.every((request) => request.startsWith("chunk"))]).toEqual([13, true]);
    const later = [];
    for (let round = 0; round < 5; round++) later.push(...(await requestsOf(dataset, plan().confirmations())));
    expect(later).toEqual(["well A/7", "image A/7/0", "array A/7/0/0"]);
  });

  test("reads one array of a level for all fields, and confirms nothing until that is there", async () => {
    const { scene, dataset } = await opened(rowOfWells(() => [field()]));
    const view = viewOf(scene, ROW, { scale: 2 });
    const plan = tileRig().plan(view);
    expect(await requestsOf(dataset, plan.jobs())).toEqual(["array A/1/0/1"]);
    expect([...plan.confirmations()]).toEqual([]);
    expect(addressesOf(tileRig().plan(view))).toHaveLength(13);
  });

  test("guesses nothing where only a few fields are in view", async () => {
    const { scene, dataset } = await opened(rowOfWells(() => [field()]));
    expect(
      await requestsOf(
        dataset,
        tileRig()
          .plan(viewOf(scene, box(65, 0, 70, 10)))
          .jobs(),
      ),
    ).toEqual(["well A/7"]);
  });

  test("confirms a field at once when a guess has failed, and then loads it as it is", async () => {
    const { scene, dataset, codes } = await opened(
      rowOfWells((path) => [field(path === GUESSED_WELL ? { dtype: "uint8" } : {})]),
    );
    const { load, sink } = tileRig();
    await load(viewOf(scene, ROW));
    expect([...sink.pages.values()].map(({ dtype }) => dtype)).toEqual([...Array(12).fill("uint16"), "uint8"]);
    expect([codes(), dataset.requests.includes("array A/7/0/0")]).toEqual([[], true]);
  });

  test("draws a guessed field's absent chunk once the guess is confirmed", async () => {
    const { scene, dataset } = await opened(rowOfWells(() => [field()]));
    dataset.answers.set("chunk A/7/0/0/0.0", null);
    const { load, sink } = tileRig();
    await load(viewOf(scene, ROW));
    expect([...sink.pages.values()].filter(({ absent }) => absent)).toHaveLength(1);
  });
});

describe("prefetching", () => {
  async function rig(plane = planeAt({ z: 20 }), depth = 1) {
    const { scene, dataset } = await openedImage({ axes: "zyx", shape: [40, 4, 4], chunks: [depth, 4, 4] });
    const { store, plan } = tileRig();
    const planned = plan(viewOf(scene, box(0, 0, 4, 4), { request: requestFor({ plane }) }));
    const jobs = (stepping) => prefetchJobs(planned, store.chunks, stepping);
    const fetched = async (stepping) =>
      (await requestsOf(dataset, jobs(stepping))).map((one) => Number(/\/(\d+)/.exec(one)[1]));
    return { chunks: store.chunks, jobs, fetched };
  }

  test("takes one plane either way, unless it is at hand", async () => {
    const { fetched, jobs } = await rig();
    expect([await fetched(), jobs()]).toEqual([[21, 19], []]);
  });

  test("goes twelve steps ahead and one back, and round the end in playback", async () => {
    expect(await (await rig()).fetched({ axis: "z", stride: -1 })).toEqual([
      19, 18, 17, 16, 15, 14, 13, 12, 11, 10, 9, 8, 21,
    ]);
    expect(await (await rig()).fetched({ axis: "z", stride: 8 })).toEqual([28, 36, 12]);
    expect(await (await rig()).fetched({ axis: "z", stride: 8, wrapAt: 40 })).toEqual([28, 36, 4, 12]);
  });

  test("asks once for a chunk of several planes, and takes at most a quarter of the cache", async () => {
    expect((await rig(planeAt({ z: 20 }), 10)).jobs({ axis: "z", stride: 1 })).toHaveLength(3);
    const { chunks, fetched } = await rig();
    chunks.budget = 4 * 3 * 32;
    expect(await fetched({ axis: "z", stride: 1 })).toEqual([21, 22, 23]);
  });

  test("does nothing under a projection", async () => {
    expect((await rig(planeAt({ z: 3 }, { projection: { axis: "z", from: 0, to: 5, mode: "max" } }))).jobs()).toEqual(
      [],
    );
  });
});
