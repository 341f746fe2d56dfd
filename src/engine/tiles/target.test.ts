import { expect, test } from "vitest";
import { forAllAsync, whole } from "../../../e2e/support/property";
import { box, planeAt } from "../../../e2e/support/small-images";
import { openedImage } from "../../../e2e/support/small-scenes";
import { viewOf } from "../../../e2e/support/tile-rig";
import {
  bytesIn,
  channelsIn,
  chooseLevel,
  devicePixelOf,
  levelPlaneOf,
  levelToStitch,
  pixelsToScene,
  tileTargetOf,
} from "./target";

const TOP = planeAt();
const WHOLE = box(0, 0, 1000, 1000);

test("the level drawn is the coarsest whose pixels are at most 1.5 screen pixels", async () => {
  const { placed } = await openedImage({ shape: [64, 64], levels: 4 });
  const pixels = [0.1, 1.33, 1.34, 2.66, 2.67, 100];
  expect(pixels.map((pixel) => chooseLevel(placed, TOP, pixel))).toEqual([0, 0, 1, 1, 2, 3]);
  expect(chooseLevel({ ...placed, transform: { sx: -0.5, sy: 0.5, tx: 0, ty: 0 } }, TOP, 1.34)).toBe(2);
  expect([3.9, 4].map((pixel) => levelToStitch(placed, pixel))).toEqual([1, 2]);
});

test("both axes must be fine enough, but one that no level reduces does not count", async () => {
  const { placed } = await openedImage({ axes: "zyx", shape: [4, 64, 64], levels: 3, scale: { z: 50, y: 2 } });
  expect(chooseLevel(placed, TOP, 3)).toBe(1);
  expect(chooseLevel(placed, planeAt({}, { vertical: "z" }), 3)).toBe(2);
});

test("an unusable level gives way to a finer one, or failing that a coarser", async () => {
  const { placed, pyramid } = await openedImage({ shape: [64, 64], levels: 4 });
  const without = (level, pixel) => {
    pyramid.markUnfilled([level]);
    return chooseLevel(placed, TOP, pixel);
  };
  expect([without(1, 1.5), without(0, 1.5), without(2, 1.5), without(3, 1.5)]).toEqual([0, 2, 3, -1]);
});

test("a device pixel follows the screen's density, the detail, and the least that a scene honours", () => {
  const view = viewOf({}, WHOLE, { scale: 6, pixelRatio: 2 });
  expect(devicePixelOf(view, { coarsen: 4 })).toBe(12);
  const limited = { ...view, scene: { leastPixel: () => 5 } };
  expect([limited, { ...limited, fullDetail: true }].map((own) => devicePixelOf(own, { coarsen: 1 }))).toEqual([5, 3]);
});

test("a level's pixels go through the image's transform first, and then the placement", async () => {
  const { placed } = await openedImage({ levels: 2, translation: { x: 10.5, y: 20.5 } });
  const transform = { sx: 3, sy: 3, tx: 100, ty: 200 };
  expect(pixelsToScene({ ...placed, transform }, 1, TOP)).toEqual({ sx: 6, sy: 6, tx: 130, ty: 260 });
});

test("a target has just the tiles that reach into the region", async () => {
  const { placed } = await openedImage({ shape: [50, 70], chunks: [10, 20] });
  await forAllAsync(whole(-20, 80), whole(-20, 60), whole(1, 40), async (x, y, side) => {
    const { range } = tileTargetOf(placed, TOP, box(x, y, x + side, y + side), 1, false);
    const misses = x >= 70 || y >= 50 || x + side <= 0 || y + side <= 0;
    const first = [Math.max(0, Math.floor(x / 20)), Math.max(0, Math.floor(y / 10))];
    const end = [Math.min(4, Math.ceil((x + side) / 20)), Math.min(5, Math.ceil((y + side) / 10))];
    expect(range).toEqual(misses ? box(0, 0, 0, 0) : box(...first, ...end));
  });
});

test("thinning keeps every 2nd, 4th, … pixel, and no fewer than the screen can show", async () => {
  const { placed } = await openedImage({ shape: [64, 32] });
  const targetAt = (pixel, thin) => tileTargetOf(placed, TOP, WHOLE, pixel, thin);
  expect([1.3, 1.4, 5, 6].map((pixel) => targetAt(pixel, true).levelPlane.columns.step)).toEqual([1, 2, 4, 8]);
  const bytes = [true, false]
    .map((thin) => targetAt(5, thin))
    .map(({ levelPlane, range }) => bytesIn(levelPlane, range));
  expect(bytes).toEqual([16 * 8 * 2, 64 * 32 * 2]);
});

test("planes share a key only if they have the same tiles", async () => {
  const { pyramid } = await openedImage({ axes: "zyx", shape: [8, 8, 8], chunks: [1, 4, 4], levels: 2 });
  await pyramid.readArray(1);
  const keyOf = (plane, level = 0, step = 1) => levelPlaneOf(pyramid, level, plane, step).key;
  const through = (from, to, mode) => keyOf(planeAt({}, { projection: { axis: "z", from, to, mode } }));
  const keys = [
    keyOf(TOP),
    keyOf(TOP, 1),
    keyOf(TOP, 0, 2),
    keyOf(planeAt({ z: 1 })),
    keyOf({ ...TOP, vertical: "z" }),
  ];
  keys.push(through(0, 3, "max"), through(0, 3, "min"), through(0, 4, "max"), through(1, 3, "max"));
  expect(keyOf(planeAt({ x: 3, t: 2 }))).toBe(keys[0]);
  pyramid.channels = [1];
  expect(new Set([...keys, keyOf(TOP)]).size).toBe(10);
});

test("a plane has the wanted channels that its image has", async () => {
  const { pyramid } = await openedImage({ axes: "cyx", shape: [2, 8, 8] });
  expect(channelsIn(levelPlaneOf(pyramid, 0, TOP), [0, 1, 2])).toEqual([0, 1]);
  pyramid.channels = [3, 1, 0];
  expect(channelsIn(levelPlaneOf(pyramid, 0, TOP), [0, 1, 2, 3])).toEqual([1, 3]);
});
