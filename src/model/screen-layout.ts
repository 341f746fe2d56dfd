// Links hold coordinates that follow from the rules in this file, which therefore must not change.
import { carry, centerOf, heightOf, type Point, type Rect, rectAt, type Transform, union, widthOf } from "./geometry";
import type { PlateOptions } from "./plate";
import { type ScreenEntry, splitEntryPath } from "./screen";
import { naturalOrder } from "./table-column";

/** Stands for the entries' own names, unless the list has a column so called. */
export const NAME_COLUMN = "name";

/** Between cells, as a share of their height. It holds a caption. */
export const CELL_GAP = 0.18;
/** The layout is made to fill a window of this shape. */
const ASPECT = 1.5;
/** A heading's room: as a share of a cell's height, or of the whole layout's if that is more. */
const HEADING = { ofCell: 0.2, ofLayout: 0.035 };
/** Between two runs in one row, as a share of the distance from cell to cell. */
const RUN_GAP = 0.25;
const MOST_COLUMNS = 400;

/** Items that stay together: a group of plates, or the compared wells of one plate. */
export interface Run<Item> {
  name: string;
  items: Item[];
}

export const cellOfEntry = ({ name, cells }: ScreenEntry, column: string) =>
  Object.hasOwn(cells, column) ? cells[column]! : column === NAME_COLUMN ? name : "";

/** Numbers by value, so that 0.25 comes before 0.5, then text. Blanks come last in either direction. */
function valueOrder(sign: number): (a: string, b: string) => number {
  const natural = naturalOrder();
  const numberOf = (text: string) => Number(text.replace(",", "."));
  const rank = (text: string) => (text === "" ? 2 : Number.isFinite(numberOf(text)) ? 0 : 1);
  return (a, b) => rank(a) - rank(b) || sign * (rank(a) === 0 ? numberOf(a) - numberOf(b) : natural(a, b));
}

/** The entries in the order that they are shown. Without a column to group by, they are one run. */
export function groupEntries(
  entries: ScreenEntry[],
  { groupBy, sortBy, descending }: PlateOptions,
): Run<ScreenEntry>[] {
  const order = valueOrder(descending ? -1 : 1);
  const listed = descending && !sortBy ? entries.toReversed() : entries;
  const sorted = sortBy ? listed.toSorted((a, b) => order(cellOfEntry(a, sortBy), cellOfEntry(b, sortBy))) : listed;
  if (!groupBy) return [{ name: "", items: sorted }];
  const groups = new Map<string, ScreenEntry[]>();
  for (const entry of sorted) {
    const value = cellOfEntry(entry, groupBy);
    if (!groups.get(value)?.push(entry)) groups.set(value, [entry]);
  }
  const names = [...groups.keys()].sort(sortBy === groupBy ? order : valueOrder(1));
  return names.map((name) => ({ name, items: groups.get(name)! }));
}

/** Compared wells in their own order, each with the neighbours that are of its plate. */
export function runsOfWells(paths: string[]): Run<string>[] {
  const runs: Run<string>[] = [];
  for (const path of new Set(paths)) {
    const [name] = splitEntryPath(path);
    if (runs.at(-1)?.name === name) runs.at(-1)!.items.push(path);
    else runs.push({ name, items: [path] });
  }
  return runs;
}

/** Where each run starts, in cells across and in rows down, and which rows begin with a run. */
function flow(lengths: number[], columns: number) {
  const gap = lengths.some((length) => length > 1) ? RUN_GAP : 0;
  const starts: { across: number; row: number; headings: number }[] = [];
  let across = Number.POSITIVE_INFINITY;
  let row = -1;
  let headings = 0;
  let width = 0;
  for (const length of lengths) {
    // Gaps may overhang, or runs of equal length would never share a row evenly.
    if (across + length > columns * (1 + gap / 2)) {
      across = 0;
      row++;
      headings++;
    }
    starts.push({ across, row, headings });
    width = Math.max(width, across + Math.min(length, columns));
    row += Math.ceil(length / columns) - 1;
    across = length > columns ? Number.POSITIVE_INFINITY : across + length + gap;
  }
  return { starts, width, rows: row + 1, headings };
}

/** The cells of runs of the given lengths, in reading order. With `headed`, there is room above each run. */
export function layOutRuns(lengths: number[], [width, height]: Point, headed: boolean) {
  const count = lengths.reduce((sum, length) => sum + length, 0);
  const pitch: Point = [width + CELL_GAP * height, (1 + CELL_GAP) * height];
  const layoutHeight = Math.sqrt((count * pitch[0] * pitch[1]) / ASPECT);
  const heading = headed ? Math.max(HEADING.ofCell * height, HEADING.ofLayout * layoutHeight) : 0;
  let best = { columns: 1, size: Number.POSITIVE_INFINITY };
  for (let columns = 1; columns <= Math.min(count, MOST_COLUMNS); columns++) {
    const tried = flow(lengths, columns);
    const size = Math.max((tried.width * pitch[0]) / ASPECT, tried.rows * pitch[1] + tried.headings * heading);
    // Rounding must not decide between two that are equally good.
    if (size < best.size * (1 - 1e-6)) best = { columns, size };
  }
  const { columns } = best;
  const runs = flow(lengths, columns).starts.map(({ across, row, headings }, run) => {
    const cells = Array.from({ length: lengths[run]! }, (_, i) => {
      const x = (across + (i % columns)) * pitch[0];
      const y = (row + Math.floor(i / columns)) * pitch[1] + (headings - 1) * heading;
      return rectAt([x, y], [width, height]);
    });
    const covered = union(cells)!;
    return { cells, rect: { ...covered, y0: covered.y0 - (headed ? heading + CELL_GAP * height : 0) } };
  });
  return { runs, bounds: union(runs.map(({ rect }) => rect))! };
}

/** Centres `source` in `cell`, as large as fits. What has the cell's size keeps its own exactly. */
export function fitInCell(source: Rect, cell: Rect): Transform {
  const factor = Math.min(widthOf(cell) / widthOf(source), heightOf(cell) / heightOf(source));
  return carry(centerOf(source), centerOf(cell), Math.abs(factor - 1) < 1e-9 ? 1 : factor);
}

/** Matches no field. */
export const NO_ACQUISITION = Number.NEGATIVE_INFINITY;

/**
 * Which of a plate's acquisitions stands for the screen's `id`, where the screen's are those of its first plate. Some
 * writers number each plate's alike, and others number them through the whole screen, so that only their order tells.
 */
export function ownAcquisition(id: number | undefined, screens: number[], own: number[]): number | undefined {
  if (own.length === 0 || id === undefined) return own[0];
  const areAlike = own.some((one) => screens.includes(one));
  return (areAlike ? own.find((one) => one === id) : own[screens.indexOf(id)]) ?? NO_ACQUISITION;
}
