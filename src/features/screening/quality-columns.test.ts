import { expect, test } from "vitest";
import { sortedPlates } from "./quality-columns";
import { csvOf } from "./save-rows";

const plates = [
  { plate: "P10", zPrime: 0.5 },
  { plate: "P2", zPrime: Number.NaN },
  { plate: "P1", zPrime: -3 },
  { plate: "P3", zPrime: 0.5 },
];
const sorted = (column, descending) => sortedPlates(plates, { column, descending }).map(({ plate }) => plate);

test("plates sort by name as people count, and those without a Z′ come last either way", () => {
  expect(sorted(0, false)).toEqual(["P1", "P2", "P3", "P10"]);
  expect(sorted(1, false)).toEqual(["P1", "P10", "P3", "P2"]);
  expect(sorted(1, true)).toEqual(["P10", "P3", "P1", "P2"]);
});

test("a saved row has no formula, keeps negative numbers, and leaves what is not defined empty", () => {
  expect(csvOf([["@plate", -3.5, Number.NaN, null, "a,b"]])).toBe('\ufeff\'@plate,-3.5,,,"a,b"\r\n');
});
