import { expect, test } from "vitest";
import { indexOf, plateInfo } from "../../../e2e/support/wells";
import { spreadOf } from "../../data/tables/worker/statistics/spread";
import { Heat } from "./heat-map-colors";
import { heatQuads } from "./heat-map-quads";
import { valuesOfWells } from "./heat-map-reading";

const lone = { index: indexOf({ "": plateInfo(1, 4) }) };
const colorsOf = (heat) => [1, 2, 3, 4].map((column) => heat.wells.get(`A/${column}`)?.color);

function heatOf(plates, numbers, method = undefined, settings = {}) {
  const values = Float64Array.from(numbers);
  return new Heat({ plates, values, spread: spreadOf(values), method }, settings);
}

test("wells run through viridis from the lowest value of the chosen statistic to the highest", () => {
  const wells = [
    { well: "A/1", mean: 9, median: 2 },
    { well: "A/2", mean: 1, median: 4 },
    { well: "A/3", mean: 5, median: 6 },
    { well: "A/4", mean: Number.NaN, median: Number.NaN },
  ];
  // As matplotlib gives them.
  expect(colorsOf(new Heat(valuesOfWells(wells, lone, "median"), {}))).toEqual([
    [68, 1, 84],
    [33, 145, 140],
    [253, 231, 37],
    undefined,
  ]);
  expect(new Heat(valuesOfWells(wells, lone), {}).scale).toEqual({ low: 1, high: 9 });
});

test("wells with the same name share a colour, and names are in natural order", () => {
  const wells = ["dose 10", "dose 2", "dose 10"].map((value, i) => ({ well: `A/${i + 1}`, value, mean: Number.NaN }));
  const heat = new Heat(valuesOfWells(wells, lone), {});
  const [a, b, c] = colorsOf(heat).map(String);
  expect([heat.scores.categories, a === c, a === b]).toEqual([["dose 2", "dose 10"], true, false]);
});

test("scores run from blue to red, and the neutral value stays in the middle of any range that holds it", () => {
  const heat = heatOf(lone, [-50, 0, 100, 1000], "percentOfControl", { range: [0, 400] });
  const [beyond, blue, white, red] = colorsOf(heat);
  expect([beyond, blue[2] > 3 * blue[0], red[0] > 3 * red[2]]).toEqual([blue, true, true]);
  expect(Math.min(...white)).toBeGreaterThan(235);
});

test("outliers do not flatten scores or a screen, but a lone plate's raw values keep their whole range", () => {
  const values = Array.from({ length: 96 }, (_, i) => (i === 0 ? 5000 : (i % 9) - 4));
  const [screen, plate] = ["P1", ""].map((name) => ({ index: indexOf({ [name]: plateInfo(8, 12) }) }));
  expect(heatOf(plate, values, "robustZ").scale).toEqual({ low: -4, high: 4, neutral: 0 });
  const strongControls = values.map((value, i) => (i % 6 === 0 ? 80 : value));
  expect(heatOf(plate, strongControls, "bScore").scale).toEqual({ low: -10, high: 10, neutral: 0 });
  expect(heatOf(screen, values).scale).toEqual({ low: -4, high: 4 });
  expect(heatOf(plate, values).scale).toEqual({ low: -4, high: 5000 });
});

test("a plate is one quad, whose cells have the colours of that plate's wells", () => {
  const shape = plateInfo(2, 2, (row, column) => row + column > 0);
  const plates = { index: indexOf({ P1: shape, P2: shape, P3: shape }) };
  const heat = heatOf(plates, [1, 2, 3, Number.NaN, Number.NaN, Number.NaN, 7, Number.NaN, 9]);
  const grid = { rows: 2, columns: 2, cells: shape.wells.map((well) => ({ well, ...well })) };
  const regions = ["P3", "P2", "unknown", "P1"].map((path, i) => ({
    path,
    grid,
    origin: [1000 * i, 0],
    cellSide: 100,
  }));
  const { list, cells } = heatQuads(heat, regions);
  expect([...cells.subarray(0, 8)]).toEqual([-1, 6, 7, 8, -1, 0, 1, 2].map((slot) => heat.colorAt(slot) >>> 0));
  expect([list.quads.length / list.floatsPerQuad, ...list.quads.subarray(12, 16)]).toEqual([2, 3000, 0, 3206, 206]);
});
