import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll, rect, whole } from "../../e2e/support/property";
import { box, rounded } from "../../e2e/support/small-images";
import { mapRect } from "./geometry";
import { DEFAULT_PLATE_OPTIONS } from "./plate";
import { cellAt, cellRect, frameOf, gridBounds, gridOf, placeWell, surveyedWells } from "./plate-layout";

const layout = fc.record({ bounds: rect, staged: fc.boolean(), rects: fc.constant([]) });

test("a well stays in its own cell, surveyed or not, and a surveyed one keeps its size", () =>
  forAll(fc.array(layout, { minLength: 1 }), layout, whole(0, 31), whole(0, 47), (survey, late, row, column) => {
    const frame = frameOf(survey);
    for (const well of [...survey, late]) {
      const transform = placeWell(well, frame, cellRect(frame.side, row, column));
      const { x0, y0, x1, y1 } = mapRect(transform, well.bounds);
      expect([cellAt(frame.side, [x0, y0]), cellAt(frame.side, [x1, y1])]).toEqual([
        { row, column },
        { row, column },
      ]);
      if (well !== late) expect(transform.sx).toBe(1);
    }
  }));

test("a survey is a few distinct wells that exist", () =>
  forAll(whole(0, 50), whole(1, 1536), whole(1, 100), (first, rest, fields) => {
    const wells = surveyedWells(first + rest, first, fields);
    expect([wells[0], new Set(wells).size]).toEqual([first, wells.length]);
    expect(wells.length <= 12 && wells.every((well) => well < first + rest)).toBe(true);
  }));

test("a selection gives each known well one cell of its own, in the order chosen", () =>
  forAll(fc.array(whole(0, 20), { maxLength: 30 }), (numbers) => {
    const wells = Array.from({ length: 16 }, (_, column) => ({ path: `A/${column}`, row: 0, column }));
    const plate = { rows: ["A"], columns: wells.map(({ column }) => `${column}`), wells, acquisitions: [] };
    const grid = gridOf(plate, { ...DEFAULT_PLATE_OPTIONS, wells: numbers.map((n) => `A/${n}`) });
    const known = [...new Set(numbers)].flatMap((n) => wells[n] ?? []);
    expect(grid.cells.map(({ well }) => well)).toEqual(known.length > 0 ? known : wells);
    expect(new Set(grid.cells.map(({ row, column }) => `${row},${column}`)).size).toBe(grid.cells.length);
    expect(grid.cells.every(({ row, column }) => row < grid.rows && column < grid.columns)).toBe(true);
  }));

// Links and overviews hold coordinates that follow from the numbers below. They must never be changed to suit the code.

test("wells are 6% of their side apart, and the gap is shared equally", () => {
  expect(rounded(cellRect(100, 2, 3))).toEqual(box(318, 212, 418, 312));
  expect(cellAt(100, [102.9, 103.1])).toEqual({ row: 1, column: 0 });
  expect(cellAt(100, [-3.1, -2.9])).toEqual({ row: 0, column: -1 });
});

test("a survey takes up to 12 wells and 48 fields, evenly from the first well to the last", () => {
  expect(surveyedWells(96, 0, 1)).toEqual([0, 9, 17, 26, 35, 43, 52, 60, 69, 78, 86, 95]);
  expect(surveyedWells(96, 2, 9)).toEqual([2, 25, 49, 72, 95]);
  expect([7, 16, 24, 25, 100].map((fields) => surveyedWells(96, 0, fields).length)).toEqual([6, 3, 2, 1, 1]);
});

const staged = (...corners) => ({ bounds: box(...corners), staged: true });

test("a cell holds the surveyed wells together if their coordinates overlap, and else the largest", () => {
  expect(frameOf([staged(0, 0, 60, 40), staged(40, 10, 100, 50)])).toEqual({ side: 100, shared: box(0, 0, 100, 50) });
  expect(frameOf([staged(0, 0, 60, 40), staged(900, 0, 950, 70)])).toEqual({ side: 70, shared: undefined });
  expect(frameOf([{ ...staged(0, 0, 60, 40), staged: false }])).toEqual({ side: 60, shared: undefined });
  expect(frameOf([]).side).toBe(1);
});

test("a well keeps its place in the frame, and its size, while it overhangs by no more than 2.4%", () => {
  const frame = { side: 100, shared: box(0, 0, 100, 50) };
  const placed = (well) => rounded(mapRect(placeWell(well, frame, box(200, 300, 300, 400)), well.bounds));
  expect(placed(staged(82.3, 0, 102.3, 10))).toEqual(box(282.3, 325, 302.3, 335));
  expect(placed(staged(82.5, 0, 102.5, 10))).toEqual(box(240, 345, 260, 355));
  expect(placed({ ...staged(0, 0, 20, 10), staged: false })).toEqual(box(240, 345, 260, 355));
  expect(placed(staged(0, 0, 104.7, 10))).toEqual(box(197.65, 345, 302.35, 355));
  expect(placed(staged(0, 0, 10.5, 105))).toEqual(box(245, 300, 255, 400));
});

test("up to three chosen wells are in a row, and more in a near-square", () => {
  const wells = [0, 1, 2, 3, 4].map((column) => ({ path: `${column}`, row: 1, column }));
  const plate = { rows: ["A", "B"], columns: [..."012345"], wells, acquisitions: [] };
  const gridFor = (paths) => gridOf(plate, { ...DEFAULT_PLATE_OPTIONS, wells: [...paths] });
  const sizes = ["", "012", "0123", "01234"].map(gridFor).map(({ rows, columns }) => `${rows}×${columns}`);
  expect(sizes).toEqual(["2×6", "1×3", "2×2", "2×3"]);
  expect(rounded(gridBounds(gridFor(""), 100))).toEqual(box(0, 106, 524, 206));
});
