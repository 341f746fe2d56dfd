import { expect, test } from "vitest";
import { imageOf, planeAt, rounded } from "../../e2e/support/small-images";
import { countingOf, dimensionsOf, isTopView, planeIndicesOf, sharedDimensions } from "./plane-request";

const series = { image: imageOf({ axes: "tczyx" }), shape: [4, 2, 10, 8, 8] };
const stack = (depth, more) => ({ image: imageOf({ axes: "zyx" }), shape: [depth, 8, 8], ...more });
const indicesOf = (volume, plane) => planeIndicesOf(volume, 0, volume.shape, plane);
const zOf = (volume, z, more) => indicesOf(volume, planeAt({ z }, more))?.index[0];
const through = (from, to, mode = "max") => planeAt({}, { projection: { axis: "z", from, to, mode } });
const zAxis = (size, scale, translation, unit) => ({ name: "z", role: "z", size, scale, translation, unit });

test("a plane has the position on the hidden axes, and 0 on those shown and on the channels", () => {
  const position = { t: 3, c: 1, z: 7, y: 5, x: 6 };
  expect(indicesOf(series, planeAt(position))).toEqual({ horizontal: 4, vertical: 3, index: [3, 0, 7, 0, 0] });
  const side = planeAt(position, { vertical: "z" });
  expect(indicesOf(series, side)).toEqual({ horizontal: 4, vertical: 2, index: [3, 0, 0, 5, 0] });
  expect([isTopView(planeAt()), isTopView(side)]).toEqual([true, false]);
});

test("a plane past either end misses the image, as every plane misses an empty one", () => {
  expect([-1, 0, 9, 10].map((z) => zOf(stack(10), z))).toEqual([undefined, 0, 9, undefined]);
  expect(planeIndicesOf(stack(10), 0, [10, 0, 8], planeAt())).toBeUndefined();
});

test("a single plane applies at every depth, unless it is a section in a space", () => {
  expect(zOf(stack(1), 5)).toBe(0);
  expect([0, 1].map((z) => zOf(stack(1, { bounded: true }), z))).toEqual([0, undefined]);
});

test("a thin section is met by the step nearest to it", () => {
  const grid = { z: zAxis(5, 10, -23) };
  expect([1, 2, 3].map((z) => zOf(stack(1, { bounded: true }), z, { grid }))).toEqual([undefined, 0, undefined]);
});

test("a level with fewer planes shows the one that covers the position, or its last", () => {
  const volume = stack(9);
  volume.image.levels.push({ path: "1", scale: [2, 2, 2], translation: [0.5, 0.5, 0.5] });
  const inLevel = (plane) => planeIndicesOf(volume, 1, [4, 4, 4], plane);
  expect([0, 1, 2, 5, 8].map((z) => inLevel(planeAt({ z })).index[0])).toEqual([0, 0, 1, 2, 3]);
  expect(inLevel(through(2, 7)).range).toMatchObject({ from: 1, to: 3 });
  expect(inLevel(through(2, 3))).toMatchObject({ index: [1, 0, 0], range: undefined });
});

test("a projection keeps its mode and both ends, and takes what a shallower image has", () => {
  expect(indicesOf(series, through(2, 6, "mean")).range).toEqual({ axis: 2, from: 2, to: 6, mode: "mean" });
  expect(indicesOf(stack(5), through(2, 20)).range).toEqual({ axis: 0, from: 2, to: 4, mode: "max" });
  expect(indicesOf(stack(5), through(5, 20))).toBeUndefined();
});

test("a part of an image counts from its start, and must hold the whole of a projection", () => {
  const part = stack(3, { starts: { z: 4 } });
  expect([3, 4, 6, 7].map((z) => zOf(part, z))).toEqual([undefined, 0, 2, undefined]);
  expect([4, 5].map((z) => zOf(stack(1, { starts: { z: 4 } }), z))).toEqual([0, undefined]);
  expect(indicesOf(part, through(4, 6)).range).toMatchObject({ from: 0, to: 2 });
  expect([indicesOf(part, through(3, 6)), indicesOf(part, through(4, 7))]).toEqual([undefined, undefined]);
});

test("a shared grid in another unit finds the plane at the same depth", () => {
  const image = imageOf({ axes: "tzyx", unit: "nanometer", scale: { z: 500 }, translation: { z: 1000 } });
  const grid = { z: { ...zAxis(9, 2, 3, "micrometer"), name: "depth" }, x: { ...zAxis(8, 5, 5), role: "x" } };
  expect(rounded(countingOf(image, 1, { grid }))).toEqual({ name: "depth", offset: 4, step: 4 });
  expect(indicesOf({ image, shape: [3, 20, 8, 8] }, planeAt({ t: 2, depth: 2 }, { grid })).index).toEqual([
    2, 12, 0, 0,
  ]);
});

test("the dimensions of several images leave out the channels, and are as long as the longest", () => {
  const first = { image: imageOf({ axes: "czyx", scale: { z: 2 }, translation: { z: 7 } }), shape: [2, 3, 9, 4] };
  expect(dimensionsOf([first, stack(12)])).toMatchObject([
    { name: "z", role: "z", size: 12, scale: 2, translation: 7 },
    { role: "y", size: 9 },
    { role: "x", size: 8 },
  ]);
});

test("layers share z in the steps of the first that has depth, as far as any reaches", () => {
  const layers = [zAxis(1, 9, 0), zAxis(5, 2, 4, "micrometer"), zAxis(11, 1000, 10_000, "nanometer"), zAxis(2, 1, 4)];
  expect(sharedDimensions(layers.map((z) => [z]))).toEqual([zAxis(9, 2, 4, "micrometer")]);
});

test("layers share time by index, whatever its steps", () => {
  const time = (size, scale) => [{ name: "t", role: undefined, size, scale, translation: 0 }];
  expect(sharedDimensions([time(3, 1), time(5, 60)])).toEqual(time(5, 1));
});
