import { expect, test } from "vitest";
import { type Accumulator, fold, projectedType } from "./projection";

/** Each block holds planes of two samples. */
function project(mode, dtype, ...blocks) {
  let soFar: Accumulator | undefined;
  for (const block of blocks) soFar = fold({ block, planeSize: 2, dtype, mode, soFar, last: block === blocks.at(-1) });
  return [...soFar.values];
}

test.each([
  ["max", [9, 65535]],
  ["min", [1, 2]],
  ["mean", [4.25, 32769]],
])("a %s projection goes through every plane of every block", (mode, expected) => {
  expect(project(mode, "uint16", Uint16Array.of(3, 65535, 9, 65535), Uint16Array.of(1, 4, 4, 2))).toEqual(expected);
});

test.each([
  ["max", -2],
  ["min", -4],
  ["mean", -3],
])("a %s projection takes NaN for no value", (mode, expected) => {
  const none = Number.NaN;
  const block = Float32Array.of(none, none, -2, none, -4, none, none, none);
  expect(project(mode, "float32", block)).toEqual([expected, none]);
});

test.each([
  ["max", [6, 0]],
  ["min", [0, -6]],
  ["mean", [3, -3]],
])("in a %s projection zero is a value like any other", (mode, expected) => {
  expect(project(mode, "int8", Int8Array.of(0, -6, 6, 0))).toEqual(expected);
});

test("64-bit integers are compared exactly", () => {
  expect(project("max", "uint64", BigUint64Array.of(2n ** 60n, 5n, 2n ** 60n + 1n, 4n))).toEqual([2n ** 60n + 1n, 5n]);
});

test("a mean is a float that is wide enough for the samples; other projections keep their type", () => {
  const means = ["uint8", "int16", "float32", "uint32", "float64"].map((dtype) => projectedType(dtype, "mean"));
  expect(means).toEqual(["float32", "float32", "float32", "float64", "float64"]);
  expect(projectedType("uint16", "max")).toBe("uint16");
});
