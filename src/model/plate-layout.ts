// Links and overviews hold coordinates that follow from the rules in this file, which therefore must not change.
import {
  carry,
  centerOf,
  containsRect,
  grow,
  heightOf,
  overlaps,
  type Point,
  type Rect,
  rectAt,
  type Transform,
  union,
  widthOf,
} from "./geometry";
import type { PlateInfo, PlateOptions, WellEntry } from "./plate";
import type { WellLayout } from "./well-layout";

/** The square that every well gets. It is fixed from a survey of a few wells, so that later ones move nothing. */
export interface WellFrame {
  side: number;
  /** What the surveyed wells cover, if their coordinates are relative to the well rather than to the stage. */
  shared: Rect | undefined;
}

/** Between wells, as a share of their side. */
const WELL_GAP = 0.06;
const SURVEY_FIELDS = 48;
const SURVEY_WELLS = 12;

/** The wells to measure before drawing, given the first that has fields and their number. */
export function surveyedWells(wellCount: number, first: number, fieldCount: number): number[] {
  const rest = wellCount - first;
  const count = Math.min(rest, SURVEY_WELLS, Math.max(1, Math.floor(SURVEY_FIELDS / fieldCount)));
  return Array.from({ length: count }, (_, i) => first + Math.round((i * (rest - 1)) / Math.max(1, count - 1)));
}

export function frameOf(survey: WellLayout[]): WellFrame {
  const wells = survey.filter(({ bounds }) => widthOf(bounds) > 0);
  const staged = wells.filter((well) => well.staged).map((well) => well.bounds);
  // In stage coordinates no two wells overlap.
  const shared = staged.every((bounds) => overlaps(bounds, staged[0]!)) ? union(staged) : undefined;
  const boxes = [...wells.map((well) => well.bounds), ...(shared ? [shared] : [])];
  return { side: Math.max(0, ...boxes.flatMap((box) => [widthOf(box), heightOf(box)])) || 1, shared };
}

export const pitchOf = (side: number) => side * (1 + WELL_GAP);

export function cellRect(side: number, row: number, column: number): Rect {
  return rectAt([column * pitchOf(side), row * pitchOf(side)], [side, side]);
}

/** The row and column whose cell, with its share of the gaps, holds a point. They may be off the plate. */
export function cellAt(side: number, [x, y]: Point): { row: number; column: number } {
  const index = (value: number) => Math.floor((value + (side * WELL_GAP) / 2) / pitchOf(side));
  return { row: index(y), column: index(x) };
}

/** From a well's own space to the plate. A well too large for its cell is drawn smaller. */
export function placeWell({ bounds, staged }: WellLayout, { side, shared }: WellFrame, cell: Rect): Transform {
  const slack = side * WELL_GAP * 0.4;
  if (staged && shared && containsRect(grow(shared, slack), bounds)) return carry(centerOf(shared), centerOf(cell));
  const size = Math.max(widthOf(bounds), heightOf(bounds));
  return carry(centerOf(bounds), centerOf(cell), size > side + 2 * slack ? side / size : 1);
}

/** The rows and columns on screen: the plate's own, or those of a selection of wells. */
export interface WellGrid {
  rows: number;
  columns: number;
  selection: boolean;
  cells: { well: WellEntry; row: number; column: number }[];
}

export function gridOf(plate: PlateInfo, options: PlateOptions): WellGrid {
  const byPath = new Map(plate.wells.map((well) => [well.path, well]));
  const chosen = [...new Set(options.wells)].flatMap((path) => byPath.get(path) ?? []);
  if (chosen.length === 0) {
    const cells = plate.wells.map((well) => ({ well, row: well.row, column: well.column }));
    return { rows: plate.rows.length, columns: plate.columns.length, selection: false, cells };
  }
  const columns = chosen.length <= 3 ? chosen.length : Math.ceil(Math.sqrt(chosen.length));
  const cells = chosen.map((well, i) => ({ well, row: Math.floor(i / columns), column: i % columns }));
  return { rows: Math.ceil(chosen.length / columns), columns, selection: true, cells };
}

/** The cells that hold a well. */
export function gridBounds(grid: WellGrid, side: number): Rect {
  return union(grid.cells.map(({ row, column }) => cellRect(side, row, column))) ?? cellRect(side, 0, 0);
}

/** All of a plate's rows and columns, whether or not they hold a well. */
export function wholeGrid({ rows, columns }: PlateInfo, side: number): Rect {
  return { ...cellRect(side, rows.length - 1, columns.length - 1), x0: 0, y0: 0 };
}
