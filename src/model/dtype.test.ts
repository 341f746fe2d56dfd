import { expect, test } from "vitest";
import { allocate, bytesOf, byteWidth, isStoredType, memoryType, nominalRange, toSample, viewBytes } from "./dtype";

test.each([
  ["uint8", Uint8Array, 1, 0, 255],
  ["int8", Int8Array, 1, -128, 127],
  ["uint16", Uint16Array, 2, 0, 65535],
  ["int16", Int16Array, 2, -32768, 32767],
  ["uint32", Uint32Array, 4, 0, 4294967295],
  ["int32", Int32Array, 4, -2147483648, 2147483647],
  ["uint64", BigUint64Array, 8, 0, 2 ** 64],
  ["int64", BigInt64Array, 8, -(2 ** 63), 2 ** 63],
  ["float32", Float32Array, 4, 0, 1],
  ["float64", Float64Array, 8, 0, 1],
])("%s has its own array, width and range", (type, array, width, low, high) => {
  expect(allocate(type, 2)).toStrictEqual(new array(2));
  expect([byteWidth(type), ...nominalRange(type)]).toEqual([width, low, high]);
});

test("bool and float16 are held in wider types, but keep their stored width", () => {
  expect(["bool", "float16", "int8"].map(memoryType)).toEqual(["uint8", "float32", "int8"]);
  expect(["bool", "float16"].map(byteWidth)).toEqual([1, 2]);
  expect(["bool", "float16", "int8", "complex64", "toString"].map(isStoredType)).toEqual([
    true,
    true,
    true,
    false,
    false,
  ]);
});

test("bytes are seen as samples wherever they start in their buffer", () => {
  const bytes = Uint8Array.of(9, 1, 2, 3, 4, 5, 9);
  expect([...viewBytes("uint16", bytes.subarray(1, 5))]).toEqual([0x0201, 0x0403]);
  expect([...viewBytes("uint16", bytes.subarray(2, 6))]).toEqual([0x0302, 0x0504]);
  expect([...bytesOf(Uint16Array.of(1, 2, 3).subarray(1, 2))]).toEqual([2, 0]);
});

test("a number is rounded to a sample of an integer type only", () => {
  expect(["uint8", "int64", "uint64", "float32"].map((type) => toSample(type, 2.75))).toEqual([3, 3n, 3n, 2.75]);
});
