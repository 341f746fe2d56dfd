// Turns grids into a list of wells, with a column for each grid or read.
import type { Line } from "../delimited";
import { cellAt, columnIndex, type Grid, PLAIN_CORNER } from "./grids";
import { letterIndex, wholeNumber } from "./key-names";
import type { SheetLog } from "./log";
import type { PlateOf } from "./titles";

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

/** Numbers such as 1, 3, 10 may as well be doses. */
function reportOddColumns(grid: Grid, top: Line, log: SheetLog): void {
  const cells = top.cells.slice(grid.start, grid.end);
  const steps = cells.slice(1).map((cell, i) => Math.abs(columnIndex(cell)! - columnIndex(cells[i]!)!));
  if (grid.turned || steps[0] === 1 || steps.every((step) => step === 2)) return;
  const message = `${cells.join(", ")} on line ${top.number} of ${log.name} are taken as the plate's columns. Check that.`;
  if (!log.problems.some(({ code }) => code === "csv_layout_assumed")) log.warn("csv_layout_assumed", message);
}

/**
 * One line for each well, and one column for each grid or read. `plateOf` gives the plate that a line or a title
 * names, if any; it holds for the grids from there on.
 */
export function readGrids(
  grids: Grid[],
  lines: Line[],
  log: SheetLog,
  plateOf: PlateOf,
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
    reportOddColumns(grid, lines[grid.top]!, log);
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
