import { expect, test } from "vitest";
import { aggregateByWell, WellPool } from "./aggregate";

const numbers = (...values) => ({ kind: "numeric", values: Float64Array.from(values) });

function pooled(...cells) {
  const pool = new WellPool();
  for (const cell of cells) pool.add(cell);
  return pool.statistics("A/1");
}

test("the median is that of the values in numeric order", () => {
  expect(pooled(100, 2, 9)).toEqual({ well: "A/1", count: 3, mean: 37, median: 9, value: null });
  expect(pooled(30, 1, 200, 4).median).toBe(17);
});

test("a missing value is not counted, and an infinite one is left out of the mean", () => {
  expect(pooled(null, 2, Number.POSITIVE_INFINITY, 4)).toMatchObject({ count: 3, mean: 3, median: 3 });
  expect(pooled()).toMatchObject({ count: 0, mean: Number.NaN, median: Number.NaN });
});

test("a well has a value only if all its rows agree", () => {
  expect(pooled("DMSO", null, "DMSO").value).toBe("DMSO");
  expect(pooled("DMSO", "taxol", "taxol").value).toBeNull();
});

test("the images of a well are pooled by object, not by their medians", () => {
  const pool = new WellPool();
  pool.addAll(numbers(1, 2, 3, 4));
  pool.addAll(numbers(90));
  expect(pool.statistics("A/1")).toMatchObject({ count: 5, mean: 20, median: 3 });
});

test("each row counts for its own well, and a row of no well for none", () => {
  const grouping = { paths: ["A/1", "B/2"], codes: Int32Array.of(1, 0, -1, 1) };
  expect(aggregateByWell(numbers(10, 7, 1000, 20), grouping)).toEqual([
    { well: "A/1", count: 1, mean: 7, median: 7, value: 7 },
    { well: "B/2", count: 2, mean: 15, median: 15, value: null },
  ]);
});
