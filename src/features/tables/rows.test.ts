import { expect, test } from "vitest";
import { box, planeAt, rounded } from "../../../e2e/support/small-images";
import { openedImage } from "../../../e2e/support/small-scenes";
import { roiRect } from "./rows";

/** With pixels of 0.5 µm, these are columns 2 to 6 and rows 4 to 10. */
const ROI = { start: { x: 1, y: 2, z: 4 }, size: { x: 2, y: 3, z: 2 }, unit: "micrometer" };
const image = (unit, pixel, corner) => ({
  axes: "zyx",
  shape: [8, 20, 20],
  unit,
  scale: { z: 4 * pixel, y: pixel, x: pixel },
  translation: { x: corner + pixel / 2, y: pixel / 2, z: 2 * pixel },
});

test.each([
  ["micrometer", 0.5, box(101, 2, 103, 5)],
  ["nanometer", 500, box(1100, 2000, 3100, 5000)],
])("a box counts micrometres from the corner of an image in %s", async (unit, pixel, expected) => {
  const { placed } = await openedImage(image(unit, pixel, 100));
  expect(rounded(roiRect(placed, ROI, planeAt()))).toEqual(expected);
});

test("seen from the side, a box has its depth", async () => {
  const { placed } = await openedImage(image("micrometer", 0.5, 0));
  expect(rounded(roiRect(placed, ROI, planeAt({}, { vertical: "z" })))).toEqual(box(1, 4, 3, 6));
});

test.each([
  ["shifted", [1, 0, 0, 1, 300, 200], box(302, 204, 306, 210)],
  ["mirrored", [-1, 0, 0, 1, 0, 0], box(-6, 4, -2, 10)],
  ["turned", [0, 1, -1, 0, 0, 0], box(-10, 2, -4, 6)],
])("a box stays on its pixels when the layer is %s", async (_, transform, expected) => {
  const { placed } = await openedImage(image("micrometer", 0.5, 100), { transform });
  expect(rounded(roiRect(placed, ROI, planeAt()))).toEqual(expected);
});
