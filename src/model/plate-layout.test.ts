import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll, rect, whole } from "../../e2e/support/property";
import { mapRect } from "./geometry";
import { DEFAULT_PLATE_OPTIONS } from "./plate";
import { cellAt, cellRect, frameOf, gridOf, placeWell, surveyedWells } from "./plate-layout";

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
