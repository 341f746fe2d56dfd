// Mappings, and the points, boxes and coordinate systems that go through them.
import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll, point, whole } from "../../e2e/support/property";
import { imageOf, rounded } from "../../e2e/support/small-images";
import { gridBox, mapBox, unmapBox } from "./mapped-box";
import { affine, axisAligned, byDimension, compose, invertAffine, scaleThenShift, selection } from "./mapping";
import { mapPoint } from "./point-mapper";
import { locatePoints } from "./reslice";
import { boundsInSystem, routeBetween, viewInSystem } from "./space";

const matrix = (...rows) => affine(rows);
const double = scaleThenShift([2], [0]);
const addFive = scaleThenShift([1], [5]);
/** Samples 0, 10, 40 and 90, at 100, 102, 104 and 106. */
const field = (kind, interpolation) => ({
  kind,
  interpolation,
  inputs: 1,
  outputs: 1,
  shape: [4],
  scale: [2],
  translation: [100],
  data: Float64Array.of(0, 10, 40, 90),
  strides: [1, 1],
  range: { min: [0], max: [90] },
});
const along = (mapping, ...values) => values.map((value) => mapPoint(mapping, [value])[0]);
const row = fc.tuple(whole(-5, 5), whole(-5, 5), whole(-50, 50));
const anyAffine = fc.tuple(row, row).map(affine);

test("a scale comes before its shift, and a selection reorders axes or adds one", () => {
  expect(mapPoint(scaleThenShift([2, 3], [10, 20]), [1, 2])).toEqual([12, 26]);
  expect(mapPoint(selection(2, [1, -1, 0]), [7, 8])).toEqual([8, 0, 7]);
  expect(() => mapPoint(double, [1, 2])).toThrow(RangeError);
});

test("composed mappings apply in the order given", () => {
  expect(along(compose(double, addFive), 1)).toEqual([7]);
  expect(along(compose(addFive, double, field("coordinates", "linear"), addFive), 46)).toEqual([15]);
  forAll(anyAffine, anyAffine, point, (first, second, at) => {
    expect(rounded(mapPoint(compose(first, second), at))).toEqual(rounded(mapPoint(second, mapPoint(first, at))));
  });
});

test("an inverse takes a point back, and a flat matrix has none", () =>
  forAll(anyAffine, point, (mapping, at) => {
    const [[a, b], [c, d]] = mapping.matrix;
    const inverse = invertAffine(mapping);
    if (a * d === b * c) expect(inverse).toBeUndefined();
    else expect(rounded(mapPoint(inverse, mapPoint(mapping, at)))).toEqual(rounded(at));
  }));

test("a tiny scale is not taken for a flat one, and a matrix that drops an axis has no inverse", () => {
  expect(invertAffine(scaleThenShift([2 ** -60, 1], [0, 0])).matrix[0][0]).toBe(2 ** 60);
  expect(invertAffine(selection(2, [0]))).toBeUndefined();
});

test("only a matrix that mixes no axes is a scale and a translation", () => {
  expect(axisAligned(matrix([2, 0, 5], [0, -3, 6]))).toEqual({ scale: [2, -3], translation: [5, 6] });
  expect(axisAligned(matrix([2, 0.001, 5], [0, 3, 6]))).toBeUndefined();
});

test("each part of a mapping by dimension reads and writes its own axes", () => {
  const crossed = (mapping) =>
    byDimension(2, 2, [
      { mapping, inputAxes: [0], outputAxes: [1] },
      { mapping: addFive, inputAxes: [1], outputAxes: [0] },
    ]);
  expect(mapPoint(crossed(double), [102, 1])).toEqual([6, 204]);
  const bent = crossed(field("displacements", "linear"));
  expect(mapPoint(bent, [102, 1])).toEqual([6, 112]);
  expect(mapBox(bent, { min: [100, 1], max: [106, 2] })).toEqual({ min: [6, 100], max: [7, 196] });
  expect(unmapBox(bent, { min: [6, 100], max: [7, 196] })).toEqual({ min: [10, 1], max: [196, 2] });
});

test("a field is interpolated as it says", () => {
  expect(along(field("coordinates", "nearest"), 102.5, 103.5)).toEqual([10, 40]);
  expect(along(field("coordinates", "linear"), 102.5, 103.5)).toEqual([17.5, 32.5]);
  // The samples lie on 10 i², which Catmull-Rom follows exactly.
  expect(along(field("coordinates", "cubic"), 102.5, 103.5)).toEqual([15.625, 30.625]);
});

test("past its edge a field of coordinates gives nothing, and one of displacements goes on", () => {
  expect(along(field("coordinates", "linear"), 98.9, 99, 107, 107.1)).toEqual([Number.NaN, 0, 90, Number.NaN]);
  expect(along(field("displacements", "linear"), 50, 103, 200)).toEqual([50, 128, 290]);
});

test("a grid reaches half a sample past its first and last", () => {
  expect(gridBox([4, 3], { scale: [2, -1], translation: [100, 0] })).toEqual({ min: [99, -2.5], max: [107, 0.5] });
});

test("a box under a matrix is the least that holds its corners", () =>
  forAll(anyAffine, point, (mapping, [x, y]) => {
    const corners = [x, x + 3].flatMap((a) => [y, y + 7].map((b) => mapPoint(mapping, [a, b])));
    const end = (pick) => [0, 1].map((axis) => pick(...corners.map((corner) => corner[axis])));
    const mapped = mapBox(mapping, { min: [x, y], max: [x + 3, y + 7] });
    expect(rounded(mapped)).toEqual(rounded({ min: end(Math.min), max: end(Math.max) }));
  }));

test("a point is located in the stored pixel whose centre is nearest, and sorted by its chunk", () => {
  const { chunks, points, within } = locatePoints(scaleThenShift([1, 1], [0, 100]), {
    origin: [1, -1.2],
    across: [1, 2.1],
    down: [0, 2],
    width: 4,
    height: 2,
    scale: [1, 2],
    translation: [0, 100],
    array: { shape: [4, 3], chunkShape: [2, 2] },
  });
  // Along a row the points fall on the indices -0.6, 0.45, 1.5 and 2.55.
  expect(chunks.map(({ coords, end }) => `${coords}:${end}`)).toEqual(["0,0:1", "0,1:2", "1,0:3", "1,1:4"]);
  expect([...points.subarray(0, 4)]).toEqual([1, 2, 5, 6]);
  expect([...within.subarray(10, 14)]).toEqual([1, 0, 1, 0]);
});

const edge = (input, output, mapping, backward = { mapping: invertAffine(mapping) }) => ({
  input,
  output,
  forward: { mapping },
  backward,
});
const spaceOf = (...edges) => ({
  systems: [..."abcd"].map((name) => ({ name, axes: [{ name: "x" }] })),
  edges,
  images: [{ path: "image", system: "a" }],
  defaultSystem: "c",
});

test("a route between systems goes along the edges, forwards or backwards", () => {
  const space = spaceOf(edge("a", "b", double), edge("b", "c", addFive));
  expect(along(routeBetween(space, "a", "c").mapping, 3)).toEqual([11]);
  const [image] = viewInSystem(space).images;
  expect([...along(image.toSystem.mapping, 3), ...along(image.fromSystem.mapping, 11)]).toEqual([11, 3]);
  expect(boundsInSystem(image, imageOf({ axes: "x" }), [10])).toEqual({ min: [4], max: [24] });
  expect(routeBetween(space, "a", "d").reason).toMatch(/no transformation links/);
});

test("a detour wins over a step that cannot be inverted", () => {
  const oneWay = edge("a", "c", double, { reason: "it has no inverse" });
  expect(routeBetween(spaceOf(oneWay), "c", "a").reason).toBe("it has no inverse");
  const space = spaceOf(oneWay, edge("c", "b", addFive), edge("b", "a", addFive));
  expect(along(routeBetween(space, "c", "a").mapping, 0)).toEqual([10]);
});
