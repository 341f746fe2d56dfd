import { expect, test } from "vitest";
import { box, imageOf, rounded } from "../../e2e/support/small-images";
import { axisRoles, channelCount, extentOf, indexInLevel, levelTransform, stridesOf, worldUnit } from "./image";

test.each([
  ["their names, in any order and case", ["X", "c", "Z", "y"], { x: 0, y: 3, z: 2, channel: 1 }],
  ["position, with x last, where they have no type", ["a", "b", "d"], { x: 2, y: 1, z: -1, channel: -1 }],
  ["type", ["stain:channel", "i:space", "j:space", "k:space", "t:time"], { x: 3, y: 2, z: 1, channel: 0 }],
  ["type before name, for the channels", ["c:time", "y", "x"], { x: 2, y: 1, z: -1, channel: -1 }],
])("axes are found by %s", (_, axes, roles) => {
  expect(axisRoles(axes.map((text) => ({ name: text.split(":")[0], type: text.split(":")[1] })))).toEqual(roles);
});

const image = imageOf({ levels: 3, scale: { x: 2, y: 3 }, translation: { x: 100, y: 50 } });

test("a translation is the centre of the first pixel, so the image starts half a pixel before it", () => {
  expect(levelTransform(image, 0, 1, 0)).toEqual({ sx: 2, sy: 3, tx: 99, ty: 48.5 });
  expect(levelTransform(image, 2, 1, 0)).toEqual({ sx: 8, sy: 12, tx: 99, ty: 48.5 });
  expect(extentOf(image, [10, 20], 1, 0)).toEqual(box(99, 48.5, 139, 78.5));
});

test("a negative scale mirrors the extent", () => {
  expect(extentOf(imageOf({ scale: { x: -2 } }), [1, 5], 1, 0)).toEqual(box(-9, -0.5, 1, 0.5));
});

test("z is converted to the unit of x", () => {
  const stack = imageOf({
    axes: "zyx",
    units: { z: "nanometer", y: "millimeter", x: "micrometer" },
    scale: { z: 500 },
    translation: { z: 2000 },
  });
  expect(worldUnit(stack)).toBe("micrometer");
  expect(rounded(levelTransform(stack, 0, 2, 0))).toEqual({ sx: 1, sy: 0.5, tx: -0.5, ty: 1.75 });
});

test("seen from the side, a flat image is one pixel thick", () => {
  expect(extentOf(image, [10, 20], 1, -1)).toEqual(box(99, -1, 139, 1));
});

test("an index of level 0 is found in the coarse pixel that covers it", () => {
  expect([-1, 0, 3, 4, 7, 8].map((index) => indexInLevel(image, 2, 1, index))).toEqual([-1, 0, 0, 1, 1, 2]);
});

test("an image without a channel axis has one channel", () => {
  expect([channelCount(image, [10, 20]), channelCount(imageOf({ axes: "ycx" }), [10, 3, 20])]).toEqual([1, 3]);
});

test("strides follow the stored order", () => {
  expect(stridesOf([2, 3, 4])).toEqual([12, 4, 1]);
  expect(stridesOf([2, 3, 4], [1, 2, 0])).toEqual([1, 8, 2]);
});
