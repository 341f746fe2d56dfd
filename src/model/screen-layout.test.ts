import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll, pairsOf, size, whole } from "../../e2e/support/property";
import { rounded } from "../../e2e/support/small-images";
import { containsRect, heightOf, overlaps, widthOf } from "./geometry";
import { DEFAULT_PLATE_OPTIONS } from "./plate";
import { groupEntries, layOutRuns, NO_ACQUISITION, ownAcquisition, runsOfWells } from "./screen-layout";

test("no two cells or runs overlap, and each run is in reading order", () => {
  forAll(fc.array(whole(1, 9), { minLength: 1, maxLength: 7 }), size, fc.boolean(), (lengths, cell, headed) => {
    const { runs, bounds } = layOutRuns(lengths, cell, headed);
    expect(runs.map(({ cells }) => cells.length)).toEqual(lengths);
    const cells = runs.flatMap((run) => run.cells);
    expect(pairsOf(cells).some(([a, b]) => overlaps(a, b))).toBe(false);
    const inner = runs.map(({ rect }) => ({ ...rect, y0: rect.y0 + 1e-6 }));
    expect(pairsOf(inner).some(([a, b]) => overlaps(a, b))).toBe(false);
    expect(cells.every((rect) => containsRect(bounds, rect))).toBe(true);
    expect(cells.toSorted((a, b) => a.y0 - b.y0 || a.x0 - b.x0)).toEqual(cells);
  });
});

test("links rest on these places", () => {
  const corners = (...given) =>
    rounded(layOutRuns(...given).runs.map(({ cells }) => cells.map(({ x0, y0 }) => [x0, y0])));
  expect(corners([3], [150, 100], false)).toEqual([
    [
      [0, 0],
      [168, 0],
      [0, 118],
    ],
  ]);
  expect(corners([2, 1], [150, 100], true)).toEqual([
    [
      [0, 0],
      [168, 0],
    ],
    [[0, 138]],
  ]);
});

test.each([[[500]], [[10_000]], [Array(100).fill(5)], [[300, 150, 49, 1]]])(
  "a screen has about a window's shape (%#)",
  (lengths) => {
    const { bounds } = layOutRuns(lengths, [150, 100], lengths.length > 1);
    expect(widthOf(bounds) / heightOf(bounds)).toBeGreaterThan(1.2);
    expect(widthOf(bounds) / heightOf(bounds)).toBeLessThan(1.9);
  },
);

const ENTRIES = [
  ["P10", "b", "0.5"],
  ["P2", "", "10"],
  ["P1", "a", ""],
  ["P3", "b", "0,25"],
].map(([name, batch, dose]) => ({ name, cells: { batch, dose } }));
const order = (options) =>
  groupEntries(ENTRIES, { ...DEFAULT_PLATE_OPTIONS, ...options }).map(
    ({ name, items }) => `${name}:${items.map((entry) => entry.name)}`,
  );

test("plates are sorted by number or name, with blanks last either way", () => {
  expect(order({})).toEqual([":P10,P2,P1,P3"]);
  expect(order({ descending: true })).toEqual([":P3,P1,P2,P10"]);
  expect(order({ sortBy: "name" })).toEqual([":P1,P2,P3,P10"]);
  expect(order({ sortBy: "dose" })).toEqual([":P3,P10,P2,P1"]);
  expect(order({ sortBy: "dose", descending: true })).toEqual([":P2,P10,P3,P1"]);
  expect(order({ sortBy: "constructor" })).toEqual(order({}));
  expect(order({ groupBy: "batch", sortBy: "dose" })).toEqual(["a:P1", "b:P3,P10", ":P2"]);
  expect(order({ groupBy: "batch", sortBy: "batch", descending: true })).toEqual(["b:P10,P3", "a:P1", ":P2"]);
});

test("compared wells keep their order, in runs of one plate", () => {
  expect(runsOfWells(["P1/A/1", "P1/B/2", "P2/A/1", "P1/A/1", "P1/C/3"])).toEqual([
    { name: "P1", items: ["P1/A/1", "P1/B/2"] },
    { name: "P2", items: ["P2/A/1"] },
    { name: "P1", items: ["P1/C/3"] },
  ]);
});

test.each([
  [1, [0, 1], [0, 1], 1],
  [1, [0, 1], [1], 1],
  [1, [0, 1], [0], NO_ACQUISITION],
  [1, [0, 1], [1, 2], 1],
  [0, [0, 1], [71, 72], 71],
  [1, [0, 1], [71], NO_ACQUISITION],
  [undefined, [], [4, 5], 4],
  [1, [0, 1], [], undefined],
])("acquisition %s of %j is, in a plate that has %j, %s", (id, screens, own, expected) => {
  expect(ownAcquisition(id, screens, own)).toBe(expected);
});
