import { expect, test } from "vitest";
import { lackingControls } from "./roles";

test("plates with values are named if they lack a kind of control that is chosen", () => {
  const plates = ["both", "none", "low", "high", "empty"].map((name, i) => ({ name, start: 2 * i, end: 2 * i + 2 }));
  const roles = Uint8Array.of(1, 2, 0, 0, 1, 0, 0, 2, 0, 0);
  const values = new Float64Array(10).fill(Number.NaN, 8);
  expect(lackingControls(plates, values, roles, { negative: ["n"], positive: ["p"] })).toEqual({
    any: ["none"],
    negative: ["high"],
    positive: ["low"],
  });
  expect(lackingControls(plates, values, roles, { negative: ["n"] }).positive).toEqual([]);
});
