import { expect, test } from "vitest";
import { autoWindow, binCounts, distributionOf, quantile, withoutPadding } from "./histogram";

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

test("a distribution is the finite values in numeric order", () => {
  const values = distributionOf([100, Number.NaN, 9, -Infinity, -2, 20, 30]);
  expect([...values]).toEqual([-2, 9, 20, 30, 100]);
  expect([0, 0.45, 0.5, 1].map((share) => quantile(values, share))).toEqual([-2, 20, 20, 100]);
});

test.each([
  ["leaves out the same share at each end", count(0, 200), 5, [10, 190]],
  ["never leaves out half", count(0, 100), 80, [49, 51]],
  ["keeps signal that lies wholly in what it would leave out", [...Array(999).fill(5), 80], 1, [5, 80]],
  ["of one value reaches to 0", [7, 7], 1, [0, 7]],
  ["of one negative value reaches to 0", [-7], 1, [-7, 0]],
  ["of zeros has a width", [0, 0], 1, [0, 1]],
  ["of nothing is undefined", [], 1, undefined],
])("a window %s", (_, values, percent, window) => {
  expect(autoWindow(distributionOf(values), percent)).toEqual(window);
});

test("a background that is data weighs as much as the rest, and no more", () => {
  expect([...withoutPadding(distributionOf([...Array(50).fill(0), 1, 2]), [0])]).toEqual([0, 0, 1, 2]);
});

test("bins of floats include both ends of the range, and nothing outside it", () => {
  const values = distributionOf([0.9, 1, 1.4, 1.5, 3, 3.1]);
  expect(binCounts(values, [1, 3], 4, false)).toEqual({ start: 1, width: 0.5, counts: [2, 1, 0, 1] });
});

test("bins of integers hold equally many values, also where only every 16th occurs", () => {
  expect(binCounts(distributionOf(count(0, 11)), [0, 11], 5, true)).toEqual({
    start: -0.5,
    width: 3,
    counts: [3, 3, 3, 3],
  });
  const spaced = distributionOf(count(0, 23).map((i) => 16 * i));
  expect(binCounts(spaced, [0, 383], 10, true)).toMatchObject({ width: 48, counts: Array(8).fill(3) });
});

test("a fill value is data only if it lies within one and a half steps of the other values", () => {
  const lowestOf = (first) => withoutPadding(distributionOf([0, first, first + 10, first + 20]), [0])[0];
  expect([lowestOf(15), lowestOf(16)]).toEqual([0, 16]);
});

test("a fill that continues the data at its upper end is kept", () => {
  expect(withoutPadding(distributionOf([...padding(255), ...count(0, 254)]), [255]).at(-1)).toBe(255);
});

test("integers that do not fill the last bin still get it", () => {
  expect(binCounts(distributionOf(count(0, 9)), [0, 9], 4, true).counts).toEqual([3, 3, 3, 1]);
});
