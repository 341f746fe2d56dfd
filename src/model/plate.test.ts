import { expect, test } from "vitest";
import { findWell, inAcquisition, wellName } from "./plate";

const wells = ["A/01", "A/10", "B/01"].map((path, i) => ({ path, row: i >> 1, column: i % 2 }));
const plate = { rows: ["A", "B"], columns: ["01", "10"], wells };

test("a well is named by its row and column, with a slash where they would run together", () => {
  expect(wellName(plate, { row: 1, column: 0 })).toBe("B01");
  expect(wellName({ rows: ["1"], columns: ["2"] }, wells[0])).toBe("1/2");
  expect(wellName({ rows: ["A"], columns: ["left"] }, wells[0])).toBe("A/left");
});

test("a well is found however it is written", () => {
  const found = ["b1", "B/001", "a 10", "A/01", "B10"].map((text) => findWell(plate, text)?.path);
  expect(found).toEqual(["B/01", "B/01", "A/10", "A/01", undefined]);
});

test("a field belongs to its own acquisition, or without one to all", () => {
  expect([0, 1, undefined].map((id) => inAcquisition({ acquisition: 0 }, id))).toEqual([true, false, true]);
  expect(inAcquisition({}, 1)).toBe(true);
});
