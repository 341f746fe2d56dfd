import { checkLimit } from "../../model/table";
import { type Line, unreadable } from "./delimited";
import { findName } from "./frame";
import { parseNumeral } from "./numerals";
import { KEY_NAMES, wellColumns } from "./places";

/** A header and the lines under it. */
export interface Sheet {
  names: string[];
  lines: Line[];
}

const HEADER_WITHIN = 100;
const filled = (line: Line) => line.cells.filter(Boolean).length;
const columnNumber = (cell: string) => Number(parseNumeral(cell, ".") ?? parseNumeral(cell, ","));
const isRowLetter = (cell = "") => /^[a-z]{1,2}$/i.test(cell);

/** Where the column numbers start, if the line tops a plate-shaped grid. */
function gridStart({ cells }: Line, next: Line | undefined): number | undefined {
  const letterAt = next?.cells.findIndex(Boolean) ?? -1;
  if (!isRowLetter(next?.cells[letterAt])) return undefined;
  const numbers = cells.slice(letterAt + 1, cells.findLastIndex(Boolean) + 1).map(columnNumber);
  const counts = numbers.every((number, i) => Number.isInteger(number) && number === numbers[0]! + i);
  // A line of a grid of numbers can count up too.
  return counts && numbers.length > 1 && !isRowLetter(cells[letterAt]) ? letterAt + 1 : undefined;
}

/** Plate-shaped grids, one under another, as one line per well and one column per grid. */
function readGrids(lines: Line[], name: string): Sheet | undefined {
  const names = ["well"];
  const wells = new Map<string, Line>();
  for (let at = 0; at < lines.length && (names.length > 1 || at < HEADER_WITHIN); at++) {
    const top = lines[at]!;
    const start = gridStart(top, lines[at + 1]);
    // Under the header of a list, lines such as "DMSO,2,3" and "WT,2,4" only look like a grid.
    if (start === undefined && names.length === 1 && filled(top) > 2 && namesKey(top)) return undefined;
    if (start === undefined) continue;
    const [corner, above] = [top.cells[start - 1]!, lines[at - 1]];
    const title = above && filled(above) === 1 ? above.cells.find(Boolean) : undefined;
    names.push((/^(rows?|<>|)$/i.test(corner) ? title : corner) ?? "value");
    // A title such as "OD" is no row: it has no values and tops the next grid.
    const isRow = (i: number) =>
      isRowLetter(lines[i]?.cells[start - 1]) &&
      !(filled(lines[i]!) === 1 && lines[i + 1] && gridStart(lines[i + 1]!, lines[i + 2]));
    while (isRow(at + 1)) {
      const { number, cells } = lines[++at]!;
      for (let i = start; i < cells.length; i++) {
        if (!cells[i] || !top.cells[i]) continue;
        const well = `${cells[start - 1]!.toUpperCase()}${columnNumber(top.cells[i]!)}`;
        const line = wells.get(well) ?? { number, cells: [well] };
        if (line.cells[names.length - 1]) throw unreadable(name, `gives well ${well} again on line ${number}.`);
        line.cells[names.length - 1] = cells[i]!;
        wells.set(well, line);
      }
    }
  }
  return names.length > 1 ? { names, lines: [...wells.values()] } : undefined;
}

const namesKey = ({ cells }: Line) => wellColumns(cells) ?? findName(cells, [...KEY_NAMES.label, ...KEY_NAMES.image]);

/** Finds the table in a file that may have titles above it, notes below it and margins beside it. */
export function findSheet(all: Line[], name: string): Sheet {
  const lines = all.filter((line) => !/^#(\s|$)/.test(line.cells[0]!));
  const grids = readGrids(lines, name);
  if (grids) return grids;
  const top = lines.slice(0, HEADER_WITHIN);
  const widest = Math.max(0, ...top.map(filled));
  const keyed = top.filter((line) => filled(line) > 1 && namesKey(line));
  const header =
    keyed.find((line) => filled(line) >= widest - 1) ??
    keyed[0] ??
    top.find((line) => filled(line) > 1 && filled(line) >= widest - 1);
  if (!header) throw unreadable(name, "has no header of two or more columns, parted by commas, semicolons or tabs.");
  checkLimit(header.cells.length, "columns", "columns", name);
  const repeated = header.cells.join("\0");
  const body = lines.filter((line) => line.number > header.number && line.cells.join("\0") !== repeated);
  const long = body.find((line) => line.cells.findLastIndex(Boolean) >= header.cells.length);
  if (long) {
    const advice = "Put quotation marks around values that hold the separator.";
    throw unreadable(name, `has more cells on line ${long.number} than its header on line ${header.number}. ${advice}`);
  }
  if (body.length === 0) throw unreadable(name, `has no rows under its header on line ${header.number}.`);
  const used = [...header.cells.keys()].filter((i) => header.cells[i] || body.some((line) => line.cells[i]));
  const whole = used.length === header.cells.length;
  return {
    names: used.map((i) => header.cells[i] || `column ${i + 1}`),
    lines: whole ? body : body.map(({ number, cells }) => ({ number, cells: used.map((i) => cells[i] ?? "") })),
  };
}
