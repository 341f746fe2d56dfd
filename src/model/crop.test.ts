import { expect, test } from "vitest";
import { forAll, whole } from "../../e2e/support/property";
import { arrayOf, imageOf } from "../../e2e/support/small-images";
import { cropBytes, cropShape, cropTo, extentAlong } from "./crop";

const image = imageOf({ axes: "zyx", levels: 2, unit: "micrometer", scale: { x: 2 }, translation: { x: 101 } });
const array = arrayOf([1, 30, 50]);
const cropOf = (name, low, high, unit = "micrometer") =>
  cropTo("", image, 0, array, new Map([[name, { low, high, unit }]]));

test("pixels cover from the near edge of the first to the far edge of the last", () => {
  expect(extentAlong(image, 0, 2, 3, 5)).toEqual({ low: 106, high: 110, unit: "micrometer" });
  expect(extentAlong(image, 1, 2, 3, 5)).toMatchObject({ low: 112, high: 120 });
});

test("a crop takes every pixel that the extent reaches into, and other axes whole", () => {
  const crop = cropOf("x", 107.9, 110.1);
  expect(crop).toMatchObject({ from: [0, 0, 3], to: [1, 30, 6] });
  expect([cropShape(crop), cropBytes(crop)]).toEqual([[1, 30, 3], 180]);
});

test("an extent is converted to the axis's unit, and cut to the image", () => {
  expect(cropOf("x", 0.106, 0.11, "millimeter")).toMatchObject({ from: [0, 0, 3], to: [1, 30, 5] });
  expect(cropOf("x", 0, 900)).toMatchObject({ from: [0, 0, 0], to: [1, 30, 50] });
});

test("a single plane is kept whatever depth is asked for", () => {
  expect(cropShape(cropOf("z", 40, 50))).toEqual([1, 30, 50]);
});

test("cropping to what some pixels cover gives those pixels, mirrored or not", () =>
  forAll(whole(0, 20), whole(1, 20), whole(-30, 30), (from, length, tenths) => {
    const own = imageOf({ scale: { x: tenths / 10 || 1 }, translation: { x: 0.7 } });
    const extents = new Map([["x", extentAlong(own, 0, 1, from, from + length)]]);
    expect(cropTo("", own, 0, arrayOf([2, 50]), extents)).toMatchObject({ from: [0, from], to: [2, from + length] });
  }));
