// Values laid out like the plate: column numbers above, row letters beside, or the other way round.
import type { Line } from "../delimited";
import { parseNumeral } from "../numerals";
import { letterIndex, wholeNumber } from "./key-names";

export interface Grid {
  /** Its line of column numbers, as an index of the lines. */
  top: number;
  /** Its values lie in the cells from `start` to before `end`, and its rows' names in the cell `side`. */
  start: number;
  end: number;
  side: number;
  /** Letters stand above, and numbers beside. */
  turned: boolean;
  /** How the names of its rows count. */
  indexOf(cell: string): number | undefined;
  /** The lines of each row: a plate reader gives one to each read. */
  rows: { name: string; lines: number[] }[];
}

/** Of a plate of 3,456 wells. */
const MOST_COLUMNS = 72;
export const PLAIN_CORNER = /^(rows?|wells?|<>|[\\/]|rows?\W*col\w*|)$/i;
export const cellAt = (line: Line | undefined, at: number) => line?.cells[at] ?? "";
const hasValues = (line: Line, { start, end }: Pick<Grid, "start" | "end">) =>
  line.cells.slice(start, end).some(Boolean);
const overlap = (a: Grid, b: Grid) => a.start < b.end && b.start < a.end;

export function columnIndex(cell: string): number | undefined {
  if (!/[\d\uff10-\uff19]$/.test(cell)) return undefined;
  const text = cell.replace(/^col(umn)?[\s_]*|^[xv]/i, "");
  const number = Number(parseNumeral(text, ".") ?? parseNumeral(text, ","));
  return Number.isInteger(number) && number >= 0 ? number : undefined;
}

/** The stretches of a line in which cells count up. One that has begun may skip some of a plate's columns. */
function runsOf(cells: string[], indexOf: Grid["indexOf"], shortest: number): [start: number, end: number][] {
  const indexes = cells.map((cell) => indexOf(cell) ?? Number.NaN);
  const runs: [number, number][] = [];
  for (let start = 1; start < cells.length; start++) {
    const goesOn = (at: number) => {
      const step = indexes[at]! - indexes[at - 1]!;
      return step === 1 || (step > 1 && at - start >= shortest && indexes[at]! <= MOST_COLUMNS);
    };
    let end = start + 1;
    while (goesOn(end)) end++;
    if (end - start >= shortest) runs.push([start, end]);
    start = end - 1;
  }
  return runs;
}

/** Column numbers that skip from the first on, or run backwards. Only a row letter and the next one show them to be so. */
function looseRun(lines: Line[], top: number): [start: number, end: number] | undefined {
  const { cells } = lines[top]!;
  const side = lines[top + 1]?.cells.findIndex((cell) => letterIndex(cell) !== undefined) ?? -1;
  const [corner, first, second] = [0, 1, 2].map((down) => letterIndex(cellAt(lines[top + down], side)));
  if (corner !== undefined || Math.abs(second! - first!) !== 1) return undefined;
  const indexes = cells.slice(side + 1).map((cell) => columnIndex(cell) ?? Number.NaN);
  const stop = indexes.findIndex((index) => !(index >= 1 && index <= MOST_COLUMNS));
  const run = stop < 0 ? indexes : indexes.slice(0, stop);
  const directions = new Set(run.slice(1).map((index, i) => Math.sign(index - run[i]!)));
  const isWhole = Number.isNaN(indexes[run.length] ?? Number.NaN);
  return isWhole && directions.size === 1 && !directions.has(0) ? [side + 1, side + 1 + run.length] : undefined;
}

/** The grids that a line would top. */
function gridsUnder(lines: Line[], top: number): Grid[] {
  const { cells } = lines[top]!;
  const [next, afterNext] = [lines[top + 1], lines[top + 2]];
  const grids: Grid[] = [];
  const countsDown = (side: number) => {
    const first = wholeNumber(cellAt(next, side));
    return first !== undefined && first <= 2 && wholeNumber(cellAt(afterNext, side)) === first + 1;
  };
  const loose = looseRun(lines, top);
  const runs = runsOf(cells, columnIndex, 2).filter(([start]) => !loose || start >= loose[1]);
  for (const [start, end] of loose ? [loose, ...runs] : runs) {
    const side = start - 1;
    const grid = { top, start, end, side, turned: false, indexOf: letterIndex, rows: [] };
    const before = grids.at(-1);
    const below = letterIndex(cellAt(next, side));
    const corner = letterIndex(cells[side]!);
    // A row of numbers can count up too.
    const isBackwards = corner === below! + 1 && letterIndex(cellAt(afterNext, side)) !== corner;
    if (below !== undefined && !(corner !== undefined && corner < below) && !isBackwards) grids.push(grid);
    else if (before && !cellAt(next, side)) grids.push({ ...grid, side: before.side, indexOf: before.indexOf });
    else if (PLAIN_CORNER.test(cells[side]!) && countsDown(side)) grids.push({ ...grid, indexOf: wholeNumber });
  }
  if (grids.length > 0) return grids;
  for (const [start, end] of runsOf(cells, letterIndex, 3)) {
    const fromTop = letterIndex(cells[start]!)! <= 2 && wholeNumber(cells[start - 1]!) === undefined;
    if (fromTop && countsDown(start - 1))
      grids.push({ top, start, end, side: start - 1, turned: true, indexOf: wholeNumber, rows: [] });
  }
  return grids;
}

/** Adds a line to a grid if it is the next row, or a further line of the last. */
function extend(grid: Grid, lines: Line[], at: number): void {
  const line = lines[at]!;
  const name = cellAt(line, grid.side);
  const last = grid.rows.at(-1);
  const follows = (last?.lines.at(-1) ?? grid.top) === at - 1;
  if (name === "" || name === last?.name) {
    const touches = follows && lines[at - 1]!.number === line.number - 1;
    if (last && touches && (hasValues(line, grid) || cellAt(line, grid.end))) last.lines.push(at);
    return;
  }
  const index = grid.indexOf(name);
  if (index === undefined || line.plate) return;
  const rise = last ? index - grid.indexOf(last.name)! : 1;
  // The rows of a plate that was read upside down run backwards.
  const [a, b] = grid.rows.map((row) => grid.indexOf(row.name)!);
  const step = (b === undefined ? rise === -1 && follows && hasValues(line, grid) : b < a!) ? -rise : rise;
  // Rows may be skipped, but "n" under a grid is a count and not row N.
  const sameCase = !last || (name === name.toUpperCase()) === (last.name === last.name.toUpperCase());
  if (step === 1 || (step > 1 && follows && sameCase)) grid.rows.push({ name, lines: [at] });
}

export function findGrids(lines: Line[]): Grid[] {
  const all: Grid[] = [];
  let open: Grid[] = [];
  for (let at = 0; at < lines.length; at++) {
    const continues = (other: Grid) => {
      const last = other.rows.at(-1);
      return last !== undefined && other.indexOf(cellAt(lines[at + 1], other.side)) === other.indexOf(last.name)! + 1;
    };
    const isRowOf = (other: Grid) => other.rows.length === 0 || continues(other);
    const fresh = gridsUnder(lines, at).filter((grid) => !open.some((other) => overlap(grid, other) && isRowOf(other)));
    open = open.filter((other) => !fresh.some((grid) => overlap(grid, other)));
    for (const grid of open) extend(grid, lines, at);
    open.push(...fresh);
    all.push(...fresh);
  }
  for (const grid of all) {
    // A line under the last row alone holds totals, or the next grid's title.
    const most = Math.max(1, ...grid.rows.slice(0, -1).map((row) => row.lines.length));
    if (grid.rows.length > 1) grid.rows.at(-1)!.lines.splice(most);
    // So does a lone letter, as in "M".
    const last = grid.rows.at(-1)?.lines[0];
    if (last !== undefined && !hasValues(lines[last]!, grid) && all.some(({ top }) => top === last + 1))
      grid.rows.pop();
  }
  return all.filter(({ rows }) => rows.length > 0);
}
