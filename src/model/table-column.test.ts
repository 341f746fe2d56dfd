import { expect, test } from "vitest";
import { rounded } from "../../e2e/support/small-images";
import { bytesIn, cellOf, columnOfValues, lengthOf, quantile, stringColumn, summarize, textAt } from "./table-column";

const cellsOf = (column) => Array.from({ length: lengthOf(column) }, (_, row) => cellOf(column, row));

test.each([
  ["numbers", [0, null, 2.5, Number.NaN, 4n], "numeric", [0, null, 2.5, null, 4]],
  ["booleans", [true, undefined, false], "categorical", ["true", null, "false"]],
  ["ids past 2^53", [2n ** 53n + 1n, null, -1], "id", ["9007199254740993", null, "-1"]],
  ["ids past 2^63", [2n ** 64n - 1n, 5], "id", ["18446744073709551615", "5"]],
  ["ids below -2^53", [-(2n ** 53n) - 1n], "id", ["-9007199254740993"]],
  [
    "mixed values",
    ["a", 1, null, [2n], new Date(0)],
    "categorical",
    ["a", "1", null, '["2"]', "1970-01-01T00:00:00.000Z"],
  ],
])("%s are kept without loss", (_, values, kind, cells) => {
  const column = columnOfValues(values);
  expect([column.kind, cellsOf(column)]).toEqual([kind, cells]);
});

test("categories are in natural order, and empty text is missing", () => {
  const column = stringColumn(["B10", "", "B2", "B10"]);
  expect(column.categories).toEqual(["B2", "B10"]);
  expect(summarize(column)).toEqual({ kind: "categorical", missing: 1, counts: Uint32Array.of(1, 2) });
  expect([textAt(column, 0), textAt(column, 1), bytesIn(column)]).toEqual(["B10", "", 32]);
});

test("thousands of distinct strings are text, and each row keeps its own", () => {
  const values = Array.from({ length: 5000 }, (_, row) => (row === 1 ? "" : `cell ${row}`));
  const column = stringColumn(values);
  expect([column.kind, ...[0, 1, 2, 4999].map((row) => cellOf(column, row))]).toEqual([
    "text",
    "cell 0",
    null,
    "cell 2",
    "cell 4999",
  ]);
});

test("a quantile lies between its neighbours, as in NumPy", () => {
  expect([0, 0.25, 0.5, 1].map((share) => quantile(Float64Array.of(10, 20, 40, 80), share))).toEqual([
    10, 17.5, 30, 80,
  ]);
});

test("a summary is of the finite values in order", () => {
  const summary = summarize(columnOfValues([110, null, 10, Number.POSITIVE_INFINITY, 30]));
  expect(rounded(summary)).toEqual({
    kind: "numeric",
    missing: 1,
    range: { min: 10, max: 110, mean: 50, median: 30, low: 10.4, high: 108.4 },
  });
  expect(summarize(columnOfValues([null])).range).toBeUndefined();
});
