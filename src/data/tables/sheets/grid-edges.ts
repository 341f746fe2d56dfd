// Completes the edges of grids that were saved without a corner cell, row letters or column numbers.
import type { Line } from "../delimited";
import { columnIndex } from "./grids";
import { filled, isNumeral } from "./header";
import { letterIndex, looksLikeWell, wholeNumber } from "./key-names";
import type { SheetLog } from "./log";

/** The rows of the standard plates, by their columns. */
const ROWS_OF: Record<number, number | undefined> = { 3: 2, 4: 3, 6: 4, 8: 6, 12: 8, 24: 16, 48: 32 };
const MOST_ROWS = 48;

const letterOf = (row: number) => (row < 26 ? "" : "A") + String.fromCharCode(65 + (row % 26));
const widthOf = ({ cells }: Line) => cells.findLastIndex(Boolean) + 1;

function lacksCorner(lines: Line[], at: number): boolean {
  const line = lines[at]!;
  const width = widthOf(line);
  const [first = "", second = ""] = [lines[at + 1]?.cells[0], lines[at + 2]?.cells[0]];
  const isLettered = letterIndex(first) !== undefined;
  if (width < 2 || !(isLettered || (first === "1" && second === "2"))) return false;
  const indexOf = !isLettered && letterIndex(line.cells[0]!) ? letterIndex : columnIndex;
  const indexes = line.cells.slice(0, width).map((cell) => indexOf(cell) ?? Number.NaN);
  const direction = Math.sign(indexes[1]! - indexes[0]!);
  if (!direction || !indexes.slice(1).every((index, i) => (index - indexes[i]!) * direction > 0)) return false;
  for (const row of lines.slice(at + 1, at + 1 + MOST_ROWS)) {
    if ((isLettered ? letterIndex : wholeNumber)(row.cells[0]!) === undefined) break;
    if (widthOf(row) === width + 1 || (row.cells.length === width + 1 && line.cells.length === width)) return true;
  }
  return false;
}

/** R's write.table starts the line of column numbers with the first of them, above the row letters. */
export const addCorners = (lines: Line[]) =>
  lines.map((line, at) => (lacksCorner(lines, at) ? { ...line, cells: ["", ...line.cells] } : line));

/** Where a line counts from 1 to the width of a plate. */
function numbersIn({ cells }: Line): { start: number; columns: number } | undefined {
  const start = cells.findIndex((cell) => columnIndex(cell) === 1);
  let columns = 0;
  while (start >= 0 && columnIndex(cells[start + columns] ?? "") === columns + 1) columns++;
  return ROWS_OF[columns] ? { start, columns } : undefined;
}

/** The lettered grid that starts at a line of column numbers. */
function underNumbers(lines: Line[], at: number): Line[] | undefined {
  const top = lines[at]!;
  const { start = 0, columns = 0 } = numbersIn(top) ?? {};
  const count = ROWS_OF[columns];
  if (!count) return undefined;
  // SoftMax Pro has the temperature where the letters would be, and keeps a line for each row that it did not read.
  const isSoftMax = /^temperature/i.test(top.cells[start - 1] ?? "");
  const rows = lines.slice(at + 1, at + 1 + count).filter(({ number }) => number <= top.number + count);
  const next = lines[at + 1 + rows.length];
  const goesOn = next?.number === top.number + count + 1 && filled(next) > 2 && !numbersIn(next);
  const isNamed = rows.some(({ cells }) => cells.slice(0, start).some(Boolean));
  const isWider = start === 0 && rows.some((row) => widthOf(row) > widthOf(top));
  if (goesOn || isWider || rows.length === 0 || (!isSoftMax && (rows.length < count || isNamed))) return undefined;
  const corner = isSoftMax ? "" : (top.cells[start - 1] ?? "");
  return [top, ...rows].map((line) => ({
    ...line,
    cells: [line === top ? corner : letterOf(line.number - top.number - 1), ...line.cells.slice(start)],
  }));
}

/** The rows of a block that is all values, and has a plate's shape. */
function bareRows(lines: Line[], at: number): Line[] | undefined {
  const touches = (i: number) => lines[i]?.number === (lines[i - 1]?.number ?? Number.NaN) + 1;
  const isWide = (i: number) => filled(lines[i]!) > 1;
  if (!isWide(at) || (touches(at) && isWide(at - 1))) return undefined;
  let end = at + 1;
  while (end - at <= MOST_ROWS && touches(end) && isWide(end)) end++;
  const rows = lines.slice(at, end);
  if (ROWS_OF[Math.max(...rows.map(widthOf))] !== rows.length) return undefined;
  // No header is mostly numbers, or has a name twice.
  const first = rows[0]!.cells.filter(Boolean);
  const isValues = first.filter(isNumeral).length * 2 > first.length || new Set(first).size < first.length;
  const isList = rows[0]!.cells.some((_, i) => rows.slice(1).every(({ cells }) => looksLikeWell(cells[i] ?? "")));
  const hasLetters = rows.every(({ cells }, i) => cells.includes(letterOf(i)));
  const isSmallList = rows.length < 8 && !rows.every(({ cells }) => cells.filter(Boolean).every(isNumeral));
  if (!isValues || isList || hasLetters || isSmallList || numbersIn(rows[0]!)) return undefined;
  return rows.map((line, row) => ({ ...line, plate: undefined, cells: [letterOf(row), ...line.cells] }));
}

/** The lines with letters beside each block that has the shape of a plate. Undefined if there is none. */
export function addRowLetters(lines: Line[], log: SheetLog): Line[] | undefined {
  const all: Line[] = [];
  const ends: Line[] = [];
  let first: Line | undefined;
  for (let at = 0; at < lines.length; ) {
    const line = lines[at]!;
    const numbered = underNumbers(lines, at);
    const block = numbered ?? bareRows(lines, at);
    at += block?.length ?? 1;
    if (block) {
      const width = Math.max(...block.map(widthOf));
      if (!numbered) all.push({ ...line, cells: Array.from({ length: width }, (_, i) => (i ? String(i) : "")) });
      all.push(...block);
      first ??= block[numbered ? 1 : 0];
    } else if (line.cells[0] === "~End") ends.push(line);
    // SoftMax Pro's settings follow the plate's name.
    else all.push(line.cells[0] === "Plate:" ? { ...line, cells: line.cells.slice(0, 2) } : line);
  }
  if (!first) return undefined;
  for (const line of ends) log.leaveOut("comment", line);
  const message = `${log.name} has a plate's shape but no row letters. Line ${first.number} is taken as row ${first.cells[0]}, with column 1 at the left. Check that.`;
  log.warn("csv_layout_assumed", message);
  return all;
}
