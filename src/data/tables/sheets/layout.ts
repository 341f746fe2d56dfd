// Finds the table in a file that may have titles above it, notes below it and margins beside it.
import { checkLimit } from "../../../model/table";
import { type Line, unreadable } from "../delimited";
import { addCorners, addRowLetters } from "./grid-edges";
import { readGrids } from "./grid-values";
import { findGrids, PLAIN_CORNER } from "./grids";
import { filled, findHeader, HEADER_WITHIN, headings, isComment, isFirstRow, isNumeral, namesOf } from "./header";
import { headerScore, looksLikeWell, namedAs, roleOfName, wholeNumber } from "./key-names";
import type { SheetLog } from "./log";
import { meltPlates, meltWells, nameColumns, stackBlocks, type Table, unite } from "./reshape";
import { Sheet } from "./sheet";
import { type Block, type IsPlate, readTitles } from "./titles";

/** Where more rows than this are too long, the fault is the file's, and the others cannot be trusted either. */
const MOST_UNEVEN = 0.05;

/** R's write.table gives the row names no heading, so that every line is one cell longer than the header. */
function hasRowNames(names: string[], body: Line[], delimiter: string): boolean {
  const sample = body.slice(0, HEADER_WITHIN).filter((line) => filled(line) > 1);
  const longer = sample.filter(({ cells }) => cells.length === names.length + 1);
  if (longer.length * 2 <= sample.length || !longer.some(({ cells }) => cells.at(-1))) return false;
  if (new Set(longer.map(({ cells }) => cells[0])).size < longer.length) return false;
  const well = names.findIndex((name) => roleOfName(name) === "well");
  if (well >= 0 && longer.every(({ cells }) => looksLikeWell(cells[well + 1]!))) return true;
  if (well >= 0) return false;
  const counts = longer.every(({ cells }, i) => wholeNumber(cells[0]!) === i + 1);
  // With commas, the extra cell may as well be the decimals of a number.
  const decimals = delimiter === "," && longer.every(({ cells }) => /^\d+$/.test(cells.at(-1)!));
  return !decimals && (counts || longer.every(({ cells }) => looksLikeWell(cells[0]!)));
}

function fitLines(table: Table, header: Line, delimiter: string, log: SheetLog): Table {
  const { names, lines } = table;
  if (delimiter && hasRowNames(names, lines, delimiter)) return { names: ["", ...names], lines };
  const isLong = ({ cells }: Line) => cells.length > names.length && cells.findLastIndex(Boolean) >= names.length;
  const long = lines.filter(isLong);
  if (long.length === 0) return table;
  // A workbook's cells cannot have slipped.
  const width = long.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  if (!delimiter) return { names: Array.from({ length: width }, (_, i) => names[i] ?? ""), lines };
  const rows = long.filter(
    ({ cells }) => cells.some(looksLikeWell) || isNumeral(cells.find(Boolean)!) || letterPair(cells),
  );
  const [row] = rows;
  const advice = "Put quotation marks around values that hold the separator.";
  if (row && (rows.length > Math.max(1, lines.length * MOST_UNEVEN) || lines.length < 4)) {
    throw unreadable(
      log.name,
      `has more cells on line ${row.number} than its header on line ${header.number}. ${advice}`,
    );
  }
  log.leaveOutUneven(rows, "more", advice);
  const uneven = new Set(rows);
  for (const line of long) if (!uneven.has(line)) log.leaveOut("note", line);
  return { names, lines: lines.filter((line) => !isLong(line)) };
}

const letterPair = (cells: string[]) => cells.some((cell, i) => /^[a-z]$/i.test(cell) && isNumeral(cells[i + 1] ?? ""));

/** The titles, by the index of their lines, that each stand over the header of a list which has the same wells again. */
function sectionTitles(lines: Line[], header: Line, wellAt: number): Map<number, string> {
  const titles = new Map<number, string>();
  for (let i = 1; i < lines.length; i++) {
    const isHeader = lines[i]!.cells[0] === header.cells[0] && String(lines[i]!.cells) === String(header.cells);
    if (isHeader && filled(lines[i - 1]!) === 1) titles.set(i - 1, lines[i - 1]!.cells.find(Boolean)!);
  }
  if (new Set(titles.values()).size < 2 || roleOfName(header.cells[wellAt] ?? "") !== "well") return new Map();
  const wells = lines.flatMap(({ cells }, i) =>
    !titles.has(i) && looksLikeWell(cells[wellAt] ?? "") ? cells[wellAt]! : [],
  );
  return new Set(wells).size < wells.length ? titles : new Map();
}

/** "P01" with no value, between its neighbours on a plate of 384 wells, is a well and not the title of plate P1. */
function isEmptyWell(lines: Line[], at: number, wellAt: number): boolean {
  const [before, own, after] = [at - 1, at, at + 1].map((i) => {
    const [, row, column] = /^([a-z])(\d+)$/i.exec(lines[i]?.cells[wellAt] ?? "") ?? [];
    return row ? { row: row.charCodeAt(0), column: Number(column) } : undefined;
  });
  const precedes = (a: typeof own, b: typeof own) =>
    a && b && a.row <= b.row && a.column <= b.column && b.row - a.row + b.column - a.column === 1;
  return Boolean(precedes(before, own) || (before && precedes(own, after)));
}

/** Each starts at a header, or where the wells start again after a title. */
function listBlocks(lines: Line[], first: number, wellAt: number): Block[] {
  const blocks: Block[] = [{ first, last: first }];
  let wells = new Set<string>();
  for (let at = first + 1; at < lines.length; at++) {
    const line = lines[at]!;
    const key = line.cells[wellAt] ?? "";
    const block = blocks.at(-1)!;
    const isRow = looksLikeWell(key) && (filled(line) > 1 || isEmptyWell(lines, at, wellAt));
    const isHeader = !isRow && filled(line) > 1 && headerScore(line.cells) >= 5;
    if (isHeader || (isRow && block.last < at - 1 && (wells.size === 0 || wells.has(key)))) {
      blocks.push({ first: at, last: at });
      wells = new Set();
    } else if (isRow || (key.length <= 2 && key && filled(line) > 2)) block.last = at;
    if (isRow) wells.add(key);
  }
  return blocks;
}

/** A list that starts with its first row gets numbered columns. */
function withHeader(lines: Line[], log: SheetLog): { lines: Line[]; at: number | undefined } {
  const at = findHeader(lines);
  if (at === undefined || !isFirstRow(lines, at)) return { lines, at };
  const row = lines[at]!;
  const width = Math.max(...lines.slice(at, at + HEADER_WITHIN).map(({ cells }) => cells.length));
  const cells = Array.from({ length: width }, (_, i) => `column ${i + 1}`);
  const message = `${log.name} has no header: line ${row.number} holds a well, so it is read as a row, and the columns are numbered.`;
  log.warn("csv_layout_assumed", message);
  return { lines: [...lines.slice(0, at), { ...row, number: 0, cells }, ...lines.slice(at)], at };
}

function readList(all: Line[], delimiter: string, log: SheetLog, isPlate: IsPlate | undefined): Table {
  const { lines: headed, at } = withHeader(all, log);
  if (at === undefined)
    throw unreadable(log.name, "has no header of two or more columns, parted by commas, semicolons or tabs.");
  const header = headed[at]!;
  checkLimit(header.cells.length, "columns", "columns", log.name);
  const { names, ...span } = namesOf(headed, at);
  const own = headings(header);
  const wellAt = own.findIndex((name) => roleOfName(name) === "well" || roleOfName(name) === "row");
  const hasPlates = namedAs(names, "plate").length > 0;
  const blocks = hasPlates || wellAt < 0 ? [] : listBlocks(headed, span.first, wellAt);
  const { lines, plateOf } = readTitles(headed, blocks, log, isPlate);
  const first = lines.findIndex(({ number }) => number === headed[span.first]!.number);
  const last = first + span.last - span.first;
  const headerLines = new Set(lines.slice(first, last + 1).map((line) => headings(line).join("\0")));
  const starts = new Set(lines.slice(first, last + 1).map(({ cells }) => cells[0]));

  const titles = hasPlates ? undefined : sectionTitles(lines, header, wellAt);

  const sections = [{ header, names, lines: [] as Line[] }];
  let plate: string | undefined;
  for (const [i, line] of lines.entries()) {
    const { cells } = line;
    plate = line.plate ?? plate;
    if (i >= first && i <= last) continue;
    const key = cells[wellAt] ?? "";
    // Nearly every line is a row with a well, and is spared the other tests.
    const isWell = i > last && looksLikeWell(key) && cells[0]![0] !== "#";
    const isRow = isWell && (!isPlate || hasPlates || filled(line) > 1 || isEmptyWell(lines, i, wellAt));
    const mayBeTitle = !isRow && !hasPlates && (i < first || wellAt >= 0);
    const named = (mayBeTitle ? plateOf(line) : undefined) ?? titles?.get(i);
    plate = named ?? plate;
    const section = sections.at(-1)!;
    if (i < first || named) log.leaveOut("title", line);
    else if (!isRow && starts.has(cells[0]) && headerLines.has(headings(line).join("\0"))) {
      log.leaveOut("header", line);
      if (section.names !== names) sections.push({ header, names, lines: [] });
    } else if (!isRow && (isComment(line) || (wellAt === 0 && /^#[a-z]+\d*$/i.test(key))))
      log.leaveOut("comment", line);
    else if (!isRow && wellAt >= 0 && filled(line) > 1 && key.length > 2 && headerScore(cells) >= 5)
      sections.push({ header: line, names: cells, lines: [] });
    else section.lines.push(plate === undefined ? line : { ...line, plate });
  }
  const tables = sections
    .filter((section) => section.lines.length > 0)
    .flatMap((section) => stackBlocks(fitLines(section, section.header, delimiter, log)))
    .map((table) => nameColumns(meltWells(meltPlates(table, isPlate))));
  if (!tables.some((table) => table.lines.length > 0))
    throw unreadable(log.name, `has no rows under its header on line ${header.number}.`);
  return unite(tables, log.name);
}

function hasGrids(lines: Line[]): boolean {
  const top = lines.slice(0, HEADER_WITHIN);
  const [first] = findGrids(top);
  // Under the header of a list, lines such as "DMSO,2,3" and "WT,2,4" only look like a grid.
  const isListed = (line: Line) => filled(line) > 2 && headerScore(line.cells) > Number(/^plate/i.test(line.cells[0]!));
  return first !== undefined && !top.slice(0, first.top).some(isListed);
}

/** The lines with whole edges on their grids, if they hold grids. */
function asGrids(lines: Line[], log: SheetLog): Line[] | undefined {
  const top = lines.slice(0, HEADER_WITHIN);
  if (hasGrids(addCorners(top))) return addCorners(lines);
  const isListed = ({ cells }: Line) =>
    cells[0] !== "Plate:" && headerScore(cells) > 0 && cells.filter(Boolean).length > 2;
  const isList = top.some((line) => isListed(line) || headerScore(line.cells) >= 5);
  return log.reading.roles.includes("well") && !isList ? addRowLetters(lines, log) : undefined;
}

function readTitledGrids(all: Line[], log: SheetLog, isPlate: IsPlate | undefined): Table {
  const grids = findGrids(all);
  const blocks = grids.map(({ top, start, end, rows }): Block => {
    const corner = all[top]!.cells[start - 1]!;
    const last = rows.at(-1)!.lines.at(-1)!;
    return { first: top, last, cells: [start - 1, end], corner: PLAIN_CORNER.test(corner) ? undefined : corner };
  });
  const { lines, plateOf } = readTitles(all, blocks, log, isPlate);
  return readGrids(lines === all ? grids : findGrids(lines), lines, log, plateOf);
}

export function findSheet(all: Line[], delimiter: string, log: SheetLog, isPlate: IsPlate | undefined): Sheet {
  const gridded = asGrids(all, log);
  const isOfGrids = gridded !== undefined;
  const { names, lines } = gridded ? readTitledGrids(gridded, log, isPlate) : readList(all, delimiter, log, isPlate);
  if (lines.length === 0) throw unreadable(log.name, "has a grid with no values in it.");
  checkLimit(names.length, "columns", "columns", log.name);
  const hasTitles =
    lines.some(({ plate }) => plate !== undefined) && (isOfGrids || namedAs(names, "plate").length === 0);
  const titleColumn = names.includes("plate") ? "plate name" : "plate";
  const titled = () => lines.map(({ number, cells, plate = "" }) => ({ number, cells: [plate, ...cells] }));
  const sheet = hasTitles ? new Sheet([titleColumn, ...names], titled()) : new Sheet(names, lines);
  sheet.titleColumn = hasTitles ? titleColumn : undefined;
  sheet.isOfGrids = isOfGrids;
  return sheet;
}
