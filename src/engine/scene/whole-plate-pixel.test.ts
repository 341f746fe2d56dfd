import { expect, test } from "vitest";
import { wholePlatePixel } from "./whole-plate-pixel";

const steps = [1, 2, 4, 8];
const mosaic = {
  image: {
    axes: [{ name: "y" }, { name: "x" }],
    roles: { x: 1, y: 0 },
    levels: steps.map((step) => ({ scale: [step, step], translation: [0, 0] })),
  },
  arrays: steps.map((step) => ({ shape: [2048 / step, 4096 / step], chunkShape: [512, 512] })),
};
const levelFor = (fields, channels) => Math.round(Math.log2(1.5 * wholePlatePixel(mosaic, fields, channels)));

test("more channels take a coarser level, down to the last", () => {
  expect([1, 3, 8, 100].map((channels) => levelFor(864, channels))).toEqual([0, 1, 2, 3]);
});

test("a plate of a few fields is drawn from the fields", () => {
  expect(wholePlatePixel(mosaic, 8, 3)).toBe(0);
});
