// Finds the table in a file that may have titles above it, notes below it and margins beside it.
import { checkLimit } from "../../../model/table";
import { type Line, unreadable } from "../delimited";
import { findGrids, readGrids } from "./grids";
import { filled, findHeader, HEADER_WITHIN, headings, isComment, isNumeral, namesOf } from "./header";
import { headerScore, keyName, looksLikeWell, namedAs, roleOfName, wholeNumber } from "./key-names";
import type { SheetLog } from "./log";
import { Sheet } from "./sheet";

/** Whether a text names one of a screen's plates. */
export type IsPlate = (text: string) => boolean;

interface Table {
  names: string[];
  lines: Line[];
}

const PLATE_SETTING =
  /^#?\s*(?:(?:assay )?plate(?:[ _]?(?:name|id|barcode|number|no\.?))?|barcode)\s*[:=\t]\s*([^\t]+)$/i;

/** The plate that a title names, as in Harmony's "Plate Name, P1". */
function plateOfTitle(line: Line, isPlate: IsPlate | undefined): string | undefined {
  const cells = line.cells.filter(Boolean);
  if (cells.length > 2) return undefined;
  const setting = PLATE_SETTING.exec(cells.join("\t"))?.[1];
  if (setting || cells.length > 1 || !isPlate) return setting;
  return [cells[0]!, cells[0]!.replace(/^plate\s+/i, "")].find((text) => !isNumeral(text) && isPlate(text));
}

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

/** Lists that stand side by side, each with its own wells, as one under another. */
function stackBlocks({ names, lines }: Table): Table[] {
  const first = names.findIndex((name) => roleOfName(name) === "well");
  const wells = [...names.keys()].filter((i) => first >= 0 && names[i] === names[first]);
  const agree = ({ cells }: Line) => wells.every((i) => (cells[i] ?? "") === (cells[first] ?? ""));
  if (wells.length < 2 || lines.every(agree)) return [{ names, lines }];
  const lead = first - names.findIndex(Boolean);
  return wells.map((at, i) => {
    const cut = (cells: string[]) => cells.slice(at - lead, i + 1 < wells.length ? wells[i + 1]! - lead : undefined);
    const own = lines.map((line) => ({ ...line, cells: cut(line.cells) }));
    return { names: cut(names), lines: own.filter(filled) };
  });
}

/** A plate reader's kinetics have a column for each well. */
function meltWells(table: Table): Table {
  const { names, lines } = table;
  const wells = [...names.keys()].filter((i) => looksLikeWell(names[i]!));
  const others = [...names.keys()].filter((i) => names[i] && !wells.includes(i));
  const hasWellColumn = others.some((i) => lines.slice(0, 5).some(({ cells }) => looksLikeWell(cells[i] ?? "")));
  if (wells.length < 4 || others.length > 3 || headerScore(names) >= 5 || hasWellColumn) return table;
  return {
    names: [...others.map((i) => names[i]!), "well", "value"],
    lines: lines.flatMap((line) => {
      const shared = others.map((i) => line.cells[i] ?? "");
      return wells.flatMap((i) => (line.cells[i] ? { ...line, cells: [...shared, names[i]!, line.cells[i]] } : []));
    }),
  };
}

/** Names every column that holds anything, and no two alike. */
function nameColumns({ names, lines }: Table): Table {
  const used = [...names.keys()].filter((i) => names[i] || lines.some(({ cells }) => cells[i]));
  const counts = new Map<string, number>();
  const taken = new Set<string>();
  const distinct = used.map((i) => {
    const name = names[i] || `column ${i + 1}`;
    let free = name;
    while (taken.has(free)) free = `${name} (${counts.set(name, (counts.get(name) ?? 1) + 1).get(name)})`;
    taken.add(free);
    return free;
  });
  if (used.every((i, at) => i === at)) return { names: distinct, lines };
  return { names: distinct, lines: lines.map((line) => ({ ...line, cells: used.map((i) => line.cells[i] ?? "") })) };
}

/** Tables under different headers as one, by the names of their columns. */
function unite(tables: Table[], name: string): Table {
  if (tables.length === 1) return tables[0]!;
  const identity = (column: string) => (roleOfName(column) ? keyName(column) : column);
  const columns = new Map<string, string>();
  for (const column of tables.flatMap(({ names }) => names))
    if (!columns.has(identity(column))) columns.set(identity(column), column);
  const count = tables.reduce((sum, { lines }) => sum + lines.length, 0);
  checkLimit(count * columns.size, "parsedCells", "cells", name);
  const lines = tables.flatMap((table) => {
    const own = table.names.map(identity);
    const from = [...columns.keys()].map((column) => own.indexOf(column));
    return table.lines.map((line) => ({ ...line, cells: from.map((i) => line.cells[i] ?? "") }));
  });
  return { names: [...columns.values()], lines };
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
  const row = long.find(
    ({ cells }) => cells.some(looksLikeWell) || isNumeral(cells.find(Boolean)!) || letterPair(cells),
  );
  if (row) {
    const advice = "Put quotation marks around values that hold the separator.";
    throw unreadable(
      log.name,
      `has more cells on line ${row.number} than its header on line ${header.number}. ${advice}`,
    );
  }
  for (const line of long) log.leaveOut("note", line);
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

function readList(lines: Line[], delimiter: string, log: SheetLog, isPlate: IsPlate | undefined): Table {
  const at = findHeader(lines);
  if (at === undefined)
    throw unreadable(log.name, "has no header of two or more columns, parted by commas, semicolons or tabs.");
  const header = lines[at]!;
  checkLimit(header.cells.length, "columns", "columns", log.name);
  const { names, first, last } = namesOf(lines, at);
  const own = headings(header);
  const wellAt = own.findIndex((name) => roleOfName(name) === "well" || roleOfName(name) === "row");
  const hasPlates = namedAs(names, "plate").length > 0;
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
    const isRow = i > last && looksLikeWell(key) && cells[0]![0] !== "#" && (!isPlate || hasPlates || filled(line) > 1);
    const mayBeTitle = !isRow && !hasPlates && (i < first || wellAt >= 0);
    const named = (mayBeTitle ? plateOfTitle(line, isPlate) : undefined) ?? titles?.get(i);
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
    .map((table) => nameColumns(meltWells(table)));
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

export function findSheet(all: Line[], delimiter: string, log: SheetLog, isPlate: IsPlate | undefined): Sheet {
  const isOfGrids = hasGrids(all);
  const { names, lines } = isOfGrids
    ? readGrids(findGrids(all), all, log, (line) => plateOfTitle(line, isPlate))
    : readList(all, delimiter, log, isPlate);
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
