import { expect, test } from "vitest";
import { distributionOf } from "../../model/histogram";
import { PLAIN_CHANNEL } from "../state/defaults";
import { judgePicture } from "./picture-verdict";

const even = (low, high, count = 10_000) => Array.from({ length: count }, (_, i) => low + ((high - low) * i) / count);
const sampled = (window, values, settings = {}) => ({
  settings: { ...PLAIN_CHANNEL, window, ...settings },
  dtype: "uint16",
  values: distributionOf(values),
  hasStructure: values.length > 1,
});

test.each([
  [
    "12 bits in a 16-bit window, with hot pixels",
    "black",
    [sampled([0, 65535], [...even(0, 4095), ...Array(9).fill(65535)])],
  ],
  ["data that uses a third of the whole range", "fine", [sampled([0, 65535], even(0, 22000))]],
  ["a flat dark grey", "fine", [sampled([0, 1000], [10])]],
  ["a flat value in the whole range", "black", [sampled([0, 65535], [500])]],
  ["a negative control", "background", [{ ...sampled([100, 1500], even(80, 120)), isBackground: true }]],
  ["noise in the whole range", "black", [{ ...sampled([0, 65535], even(80, 120)), isBackground: true }]],
  ["one grey in the whole range", "black", [sampled([0, 65535], even(32768, 33500))]],
  ["a speck on a clipped white slide", "fine", [sampled([0, 240], [...even(242, 255), ...even(50, 150, 50)])]],
  [
    "a white slide whose green alone is clipped",
    "fine",
    [
      sampled([0, 240], [...even(242, 255), ...even(50, 150, 50)], { color: "#ff0000" }),
      sampled([0, 240], even(242, 255), { color: "#00ff00" }),
    ],
  ],
  ["a dim picture", "fine", [sampled([0, 5000], even(100, 900))]],
  [
    "a dim one that a curve brightens",
    "fine",
    [sampled([0, 5000], even(0, 200), { family: "polynomial", coefficient: 0.4 })],
  ],
  ["a few bright spots", "fine", [sampled([0, 5000], [...even(100, 120), ...even(3000, 4000, 10)])]],
  ["a window above the data", "black", [sampled([2000, 3000], even(100, 900))]],
  ["a window below it", "saturated", [sampled([0, 1], even(100, 900))]],
  ["a white background that is clipped", "fine", [sampled([0, 230], [...even(235, 255), ...even(50, 200, 500)])]],
  ["a window that runs backwards", "fine", [sampled([1000, 0], even(100, 900))]],
  ["one dark channel of two", "fine", [sampled([0, 65535], even(0, 900)), sampled([0, 900], even(0, 900))]],
  [
    "a blue wash beside green",
    "fine",
    [sampled([0, 1], even(9, 90), { color: "#0000ff" }), sampled([0, 9], even(0, 9), { color: "#00ff00" })],
  ],
  [
    "a white wash over green",
    "saturated",
    [sampled([0, 1], even(9, 90)), sampled([0, 9], even(0, 9), { color: "#00ff00" })],
  ],
])("%s is %s", (_, verdict, channels) => {
  expect(judgePicture(channels)).toBe(verdict);
});
