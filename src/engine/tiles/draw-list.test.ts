import { expect, test } from "vitest";
import { plateDataset, wellDataset } from "../../../e2e/support/memory-dataset";
import { forAllAsync, whole } from "../../../e2e/support/property";
import { box, planeAt, storedImage } from "../../../e2e/support/small-images";
import { opened, openedImage, requestFor, withOverview } from "../../../e2e/support/small-scenes";
import { tileRig, viewOf } from "../../../e2e/support/tile-rig";
import { buildDrawList } from "./draw-list";
import { FULL_DETAIL } from "./target";

const quadOf = ({ quads, floatsPerQuad }, index) => [
  ...quads.subarray(index * floatsPerQuad, (index + 1) * floatsPerQuad),
];

function rig() {
  const tiles = tileRig();
  const list = (view, { smooth = false, beneath, detail = FULL_DETAIL } = {}) =>
    buildDrawList(view, tiles.store, detail, smooth, beneath);
  /** What the GPU would draw at a point of the scene: the texel of the first quad that covers it. */
  const valueAt = (drawn, [sceneX, sceneY], channel = 0) => {
    const { center, scale } = drawn.origin;
    const [x, y] = [(sceneX - center[0]) / scale, (sceneY - center[1]) / scale];
    for (const { first, count } of drawn.runs.filter((run) => run.channel === channel)) {
      for (let index = first; index < first + count; index++) {
        const [x0, y0, x1, y1, u0, v0, u1, v1, , , page] = quadOf(drawn, index);
        if (x < x0 || x >= x1 || y < y0 || y >= y1) continue;
        const { data, rowStride } = tiles.sink.pages.get(page);
        const column = Math.floor(u0 + ((u1 - u0) * (x - x0)) / (x1 - x0));
        return data[Math.floor(v0 + ((v1 - v0) * (y - y0)) / (y1 - y0)) * rowStride + column];
      }
    }
  };
  return { ...tiles, list, valueAt };
}
const WHOLE = box(0, 0, 8, 8);

test("a quad has its corners on screen from the centre, its corners in the tile, and its slot", async () => {
  const { scene } = await openedImage({ shape: [4, 6] });
  const { load, list } = rig();
  const view = viewOf(scene, box(0, 0, 10, 10), { scale: 0.5 });
  await load(view);
  expect([...list(view).quads]).toEqual([-10, -10, 2, -2, 0, 0, 6, 4, 3, 5, 0, 6 + 1024 * 4]);
  expect(list(view).runs).toEqual([{ channel: 0, dtype: "uint16", holes: false, first: 0, count: 1 }]);
});

test.each([3, -3])(
  "each point shows its own pixel right up to the edges, far from the origin, at a scale of %i",
  async (step) => {
    const origin = { x: 1e9, y: -70 };
    const { scene } = await openedImage({
      axes: "cyx",
      shape: [2, 8, 8],
      chunks: [1, 3, 5],
      scale: { x: step, y: 2 },
      translation: origin,
    });
    const { load, list, valueAt } = rig();
    const view = viewOf(scene, box(1e9 - 30, -80, 1e9 + 31, -49), { scale: 0.25, channels: [0, 1] });
    await load(view);
    const drawn = list(view);
    await forAllAsync(whole(0, 1), whole(0, 7), whole(0, 7), async (c, y, x) => {
      for (const nudge of [-0.49, 0.49])
        expect(valueAt(drawn, [origin.x + step * (x + nudge), origin.y + 2 * (y + nudge)], c)).toBe(
          1000 * c + 10 * y + x,
        );
    });
  },
);

test("a thinned tile is stretched over all that it stands for", async () => {
  const { scene } = await openedImage({ shape: [8, 8] });
  const { store, load, list, valueAt, plan } = rig();
  const view = viewOf(scene, WHOLE, { scale: 0.03 });
  store.ceiling = 1;
  await load(view);
  expect(valueAt(list(view, { detail: plan(view).detail }), [5.5, 7.5])).toBe(64);
});

test("where fields overlap, the last is on top", async () => {
  const fields = [1, 2].map((n) => storedImage({ translation: { x: 4 * n - 3.5 }, value: () => n }));
  const { scene } = await opened(wellDataset(fields));
  const { load, list, valueAt } = rig();
  const view = viewOf(scene, box(0, 0, 12, 8));
  await load(view);
  expect([2, 6, 10].map((x) => valueAt(list(view), [x, 1]))).toEqual([1, 2, 2]);
});

test("the finest level that is loaded stands in for a missing tile, unless it is absent there", async () => {
  const { scene, dataset } = await openedImage({ levels: 3, chunks: [2, 2], value: ({ level }) => 1 + level });
  dataset.answers.set("chunk 1/1.1", null);
  const { load, list, valueAt } = rig();
  for (const scale of [4, 2]) await load(viewOf(scene, WHOLE, { scale }));
  await load(viewOf(scene, box(0, 0, 2, 2)));
  const drawn = list(viewOf(scene, WHOLE));
  expect([1, 3, 7].map((at) => valueAt(drawn, [at, at]))).toEqual([1, 2, 3]);
  expect(drawn.counts).toEqual({ stored: 1, absent: 0, missing: 15 });
});

test("another plane shows beneath only on request, and only where this one has not arrived", async () => {
  const { scene } = await openedImage({ axes: "zyx", shape: [2, 8, 8], chunks: [1, 8, 4] });
  const { load, list, valueAt } = rig();
  const request = requestFor({ plane: planeAt({ z: 1 }) });
  await load(viewOf(scene, WHOLE));
  await load(viewOf(scene, box(0, 0, 4, 8), { request }));
  const valuesWith = (beneath) =>
    [1.5, 6.5].map((x) => valueAt(list(viewOf(scene, WHOLE, { request }), { beneath }), [x, 0]));
  expect(valuesWith(undefined)).toEqual([101, undefined]);
  expect(valuesWith(planeAt({ z: 0 }))).toEqual([101, 6]);
});

test("a failed tile is marked, an absent one is filled, and neither is missing", async () => {
  const { scene, dataset } = await openedImage({ chunks: [4, 4], fill: 9 });
  dataset.answers.set("chunk 0/0.1", new Uint8Array(1)).set("chunk 0/1.0", null);
  const { load, list, valueAt } = rig();
  await load(viewOf(scene, WHOLE));
  const drawn = list(viewOf(scene, WHOLE));
  expect(drawn).toMatchObject({ counts: { stored: 2, absent: 1, missing: 0 }, marks: { first: 3, count: 1 } });
  expect([quadOf(drawn, 3).slice(0, 4), valueAt(drawn, [3, 7])]).toEqual([[0, -4, 4, 0], 9]);
});

test("the list reaches past the view, but counts only what is in it, and keeps what it draws from eviction", async () => {
  const { scene } = await openedImage({ shape: [20, 100], chunks: [20, 20] });
  const { load, list, valueAt, store, plan } = rig();
  await load(viewOf(scene, box(0, 0, 100, 20)));
  const view = viewOf(scene, box(40, 0, 60, 20));
  const drawn = list(view);
  expect(drawn).toMatchObject({ region: box(33, -7, 67, 27), counts: { stored: 1, missing: 0 } });
  expect([32.5, 33.5, 66.5].map((x) => valueAt(drawn, [x, 0]))).toEqual([undefined, 33, 66]);
  const [{ target }] = plan(view).targets();
  const fresh = [...store.tiles(target.levelPlane).values()].filter(({ usedAt }) => usedAt > 0);
  expect(fresh.map(({ column }) => column).sort()).toEqual([1, 2, 3]);
});

test("with smoothing a quad names the slots around it, row by row, and none past the image's edge", async () => {
  const { scene } = await openedImage({ chunks: [4, 4] });
  const { load, list, sink } = rig();
  await load(viewOf(scene, WHOLE));
  const drawn = list(viewOf(scene, WHOLE), { smooth: true });
  const firstValue = (page) => sink.pages.get(page)?.data[0] ?? "-";
  const topRight = [0, 1, 2, 3].map((index) => quadOf(drawn, index)).find((quad) => firstValue(quad[10]) === 4);
  expect(Array.from({ length: 9 }, (_, i) => firstValue(topRight[14 + 4 * i])).join(" ")).toBe("- - - 0 4 - 40 44 -");
});

test("images of different types take separate draws", async () => {
  const { scene } = await opened(wellDataset(["uint8", "uint16", "uint16"].map((dtype) => storedImage({ dtype }))));
  const { load, list } = rig();
  const view = viewOf(scene, box(0, 0, 20, 20));
  await load(view);
  expect(list(view).runs).toMatchObject([
    { dtype: "uint16", first: 0, count: 2 },
    { dtype: "uint8", first: 2, count: 1 },
  ]);
  expect(list({ ...view, byImage: true }).runs.map(({ image }) => image)).toEqual(["2", "1", "0"]);
});

test("a plate's overview stands in for fields that have not arrived, each with its own part of it", async () => {
  const dataset = plateDataset(1, 2, () => [storedImage({ shape: [100, 100], value: () => 7 })]);
  const mosaic = { shape: [10, 21], scale: { x: 10, y: 10 }, translation: { x: 5, y: 5 }, value: ({ x }) => 100 + x };
  withOverview(dataset, [{ name: "0", size: [100, 100], corner: null }], mosaic);
  const { scene } = await opened(dataset);
  const { load, list, valueAt } = rig();
  const plate = box(0, 0, 206, 100);
  await load(viewOf(scene, plate, { scale: 10 }));
  await load(viewOf(scene, box(0, 0, 50, 50)));
  const drawn = list(viewOf(scene, plate));
  expect([50, 103, 155].map((x) => valueAt(drawn, [x, 5]))).toEqual([7, undefined, 115]);
  expect(drawn.counts.missing).toBe(1);
});

test("the overview stands in for a well's missing field while its other field is drawn", async () => {
  const field = storedImage({ shape: [50, 50], value: () => 7 });
  const dataset = plateDataset(1, 1, () => [field, field]);
  const footprints = ["0", "1"].map((name) => ({ name, size: [50, 50], corner: null }));
  withOverview(dataset, footprints, { shape: [11, 11], scale: { x: 10, y: 10 }, value: () => 100 });
  const { scene } = await opened(dataset);
  const { load, list, valueAt } = rig();
  const well = box(0, 0, 101, 101);
  await load(viewOf(scene, well, { scale: 10 }));
  await load(viewOf(scene, box(0, 0, 50, 101)));
  expect([25, 75].map((x) => valueAt(list(viewOf(scene, well)), [x, 50]))).toEqual([7, 100]);
});

test("a field that cannot be read is marked in its place", async () => {
  const { scene } = await opened(wellDataset([storedImage({ shape: [50, 50] }), undefined]));
  const drawn = rig().list(viewOf(scene, box(-200, -200, 200, 200)));
  expect([drawn.marks.count, quadOf(drawn, 0).slice(0, 4)]).toEqual([1, [51, 0, 101, 50]]);
});

test("an image with no level left to draw is marked as a whole", async () => {
  const { scene, pyramid } = await openedImage({});
  pyramid.markUnfilled([0]);
  expect(rig().list(viewOf(scene, WHOLE))).toMatchObject({ marks: { count: 1 }, counts: { missing: 0 } });
});

test("a resliced image lets what lies beneath show through its holes", async () => {
  const { scene } = await openedImage({}, { transform: [1, 0, 1, 1, 0, 0] });
  const { load, list } = rig();
  await load(viewOf(scene, WHOLE));
  expect(list(viewOf(scene, WHOLE)).runs).toMatchObject([{ holes: true, dtype: "float32" }]);
});
