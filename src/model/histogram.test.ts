import { expect, test } from "vitest";
import { autoWindow, distributionOf, withoutPadding } from "./histogram";

const count = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i);
const padding = (value) => Array(100_000).fill(value);

test.each([
  ["zeros around a camera's values", [...padding(0), ...count(500, 900)], [0], [500, 900]],
  ["a fill above the data", [...padding(65535), ...count(500, 900)], [0, 65535], [500, 900]],
  ["the background of a mask", [...padding(0), 255, 255], [0], [0, 255]],
  ["the background of classes", [...padding(0), 1, 2, 3], [0], [0, 3]],
  ["zero among signed values", [...padding(0), ...count(-50, 50)], [0], [-50, 50]],
])("the window for %s", (_, values, fills, window) => {
  expect(autoWindow(withoutPadding(distributionOf(values), fills), 0.1)).toEqual(window);
});
