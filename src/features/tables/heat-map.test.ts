import { expect, test } from "vitest";
import { heatOf } from "./heat-map";

const colorsOf = ({ wells }) =>
  Object.fromEntries([...wells].map(([well, { value, color }]) => [well, [value, color]]));

test("wells run through viridis from the lowest value of the chosen statistic to the highest", () => {
  const wells = [
    { well: "A/1", mean: 9, median: 2 },
    { well: "A/2", mean: 1, median: 4 },
    { well: "A/3", mean: 5, median: 6 },
    { well: "A/4", mean: Number.NaN, median: Number.NaN },
  ];
  // As matplotlib gives them.
  expect(colorsOf(heatOf({ wells }, "median"))).toEqual({
    "A/1": [2, [68, 1, 84]],
    "A/2": [4, [33, 145, 140]],
    "A/3": [6, [253, 231, 37]],
  });
  expect(heatOf({ wells }).scale).toMatchObject({ min: 1, max: 9 });
});

test("wells with the same name share a colour, and names are in natural order", () => {
  const wells = ["dose 10", "dose 2", "dose 10"].map((value, i) => ({ well: `A/${i}`, value, mean: Number.NaN }));
  const heat = heatOf({ wells });
  const [a, b, c] = [...heat.wells.values()].map(({ color }) => String(color));
  expect([heat.scale.categories, a === c, a === b]).toEqual([["dose 2", "dose 10"], true, false]);
});
