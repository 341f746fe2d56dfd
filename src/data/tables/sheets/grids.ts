// Values laid out like the plate: column numbers above, row letters beside, or the other way round.
import type { Line } from "../delimited";
import { parseNumeral } from "../numerals";
import { letterIndex, wholeNumber } from "./key-names";
import type { SheetLog } from "./log";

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
const PLAIN_CORNER = /^(rows?|wells?|<>|[\\/]|rows?\W*col\w*|)$/i;
const cellAt = (line: Line | undefined, at: number) => line?.cells[at] ?? "";
const hasValues = (line: Line, { start, end }: Pick<Grid, "start" | "end">) =>
  line.cells.slice(start, end).some(Boolean);
const overlap = (a: Grid, b: Grid) => a.start < b.end && b.start < a.end;

function columnIndex(cell: string): number | undefined {
  if (!/[\d\uff10-\uff19]$/.test(cell)) return undefined;
  const text = cell.replace(/^col(umn)?[\s_]*|^x/i, "");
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

/** The grids that a line would top. */
function gridsUnder(lines: Line[], top: number): Grid[] {
  const { cells } = lines[top]!;
  const [next, afterNext] = [lines[top + 1], lines[top + 2]];
  const grids: Grid[] = [];
  const countsDown = (side: number) => {
    const first = wholeNumber(cellAt(next, side));
    return first !== undefined && first <= 2 && wholeNumber(cellAt(afterNext, side)) === first + 1;
  };
  for (const [start, end] of runsOf(cells, columnIndex, 2)) {
    const side = start - 1;
    const grid = { top, start, end, side, turned: false, indexOf: letterIndex, rows: [] };
    const before = grids.at(-1);
    const below = letterIndex(cellAt(next, side));
    const corner = letterIndex(cells[side]!);
    // A row of numbers can count up too.
    if (below !== undefined && !(corner !== undefined && corner < below)) grids.push(grid);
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
  const step = last ? index - grid.indexOf(last.name)! : 1;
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

/** Which cells of which lines have been understood. */
class Used extends Map<number, Set<number>> {
  mark(line: number, start: number, end = start + 1): void {
    const cells = this.get(line) ?? new Set();
    for (let at = start; at < end; at++) cells.add(at);
    this.set(line, cells);
  }
}

/** From its corner, or from a line above it that has nothing else over this grid. */
function titleOf(grid: Grid, lines: Line[], used: Used): string | undefined {
  const corner = cellAt(lines[grid.top], grid.start - 1);
  if (!PLAIN_CORNER.test(corner)) return corner;
  const from = grid.start - 1;
  const above = lines[grid.top - 1]?.cells ?? [];
  const isAlone =
    above.filter(Boolean).length === 1 && above.findIndex(Boolean) < from && grid.side === from && from < 3;
  const texts = new Set((isAlone ? above : above.slice(from, grid.end)).filter(Boolean));
  if (texts.size !== 1 || used.get(grid.top - 1)?.has(grid.start)) return undefined;
  used.mark(grid.top - 1, isAlone ? 0 : from, grid.end);
  return [...texts][0];
}

/** The name of the read on each of a grid's lines. Readers put it at the right. */
function readNames(
  grid: Grid,
  lines: Line[],
  title: string | undefined,
  used: Used,
): (at: number, k: number) => string {
  const all = grid.rows.flatMap((row) => row.lines);
  const most = Math.max(...grid.rows.map((row) => row.lines.length));
  const names = new Set(all.map((at) => cellAt(lines[at], grid.end)));
  const isText = [...names].every((name) => /\p{L}/u.test(name));
  const isNamed =
    !cellAt(lines[grid.top], grid.end) && !names.has("") && names.size === most && (grid.rows.length > 1 || isText);
  if (isNamed) for (const at of all) used.mark(at, grid.end);
  if (isNamed && (most > 1 || (isText && !title))) return (at) => cellAt(lines[at], grid.end);
  return (_, k) => `${title ?? "value"}${k > 0 ? ` (line ${k + 1})` : ""}`;
}

function wellNamer(grid: Grid, top: Line): (row: string, at: number) => string {
  // A 0 shows that the numbers count from 0.
  const shift = (first: string) => Number(columnIndex(first) === 0);
  const [across, down] = [shift(top.cells[grid.start]!), shift(grid.rows[0]!.name)];
  if (grid.turned) return (row, at) => `${top.cells[at]!.toUpperCase()}${wholeNumber(row)! + down}`;
  const column = (at: number) => columnIndex(top.cells[at]!)! + across;
  if (grid.indexOf === letterIndex) return (row, at) => `${row.toUpperCase()}${column(at)}`;
  return (row, at) => `r${wholeNumber(row)! + down}c${column(at)}`;
}

/**
 * One line for each well, and one column for each grid or read. `plateOf` gives the plate that a line or a title
 * names, if any; it holds for the grids from there on.
 */
export function readGrids(
  grids: Grid[],
  lines: Line[],
  log: SheetLog,
  plateOf: (line: Line) => string | undefined,
): { names: string[]; lines: Line[] } {
  const names = ["well"];
  const wells = new Map<string, Line>();
  const used = new Used();
  for (const { top, side, start, end, rows } of grids) {
    for (const at of [top, ...rows.flatMap((row) => row.lines)]) {
      used.mark(at, side);
      used.mark(at, start - 1, end);
    }
  }
  const columnsOfPlate = new Map<string | undefined, Set<string>>();
  let plate: string | undefined;
  let searched = 0;
  for (const grid of grids) {
    for (; searched <= grid.top; searched++) {
      const named = lines[searched]!.plate ?? (used.has(searched) ? undefined : plateOf(lines[searched]!));
      plate = named ?? plate;
    }
    const heading = titleOf(grid, lines, used);
    const own = heading === undefined ? undefined : plateOf({ number: 0, cells: [heading] });
    plate = own ?? plate;
    const nameOf = readNames(grid, lines, own ? undefined : heading, used);
    const wellOf = wellNamer(grid, lines[grid.top]!);
    const taken = columnsOfPlate.get(plate) ?? new Set(["well"]);
    columnsOfPlate.set(plate, taken);
    const columns = new Map<string, number>();
    const columnOf = (read: string) => {
      if (columns.has(read)) return columns.get(read)!;
      let free = read;
      for (let count = 2; taken.has(free); count++) free = `${read} (${count})`;
      taken.add(free);
      if (!names.includes(free)) names.push(free);
      columns.set(read, names.indexOf(free));
      return columns.get(read)!;
    };
    for (const row of grid.rows) {
      for (const [k, at] of row.lines.entries()) {
        const { number, cells } = lines[at]!;
        const column = columnOf(nameOf(at, k));
        for (let i = grid.start; i < grid.end; i++) {
          if (!cells[i]) continue;
          const well = wellOf(row.name, i);
          const line = wells.get(`${plate}\0${well}`) ?? { number, cells: [well], plate };
          wells.set(`${plate}\0${well}`, line);
          line.cells[column] = cells[i]!;
        }
      }
    }
  }
  for (const [at, line] of lines.entries()) {
    const own = used.get(at);
    const isRowName = (cell: string) => grids.some(({ side }) => own?.has(side) && line.cells[side] === cell);
    const cells = line.cells.filter((cell, i) => cell && !own?.has(i) && !(letterIndex(cell) && isRowName(cell)));
    const isTitle = at < grids[0]!.top || plateOf(line) !== undefined;
    if (cells.length > 0) log.leaveOut(own ? "margin" : isTitle ? "title" : "note", { number: line.number, cells });
  }
  return { names, lines: [...wells.values()] };
}
