// The cells of an Office Open XML workbook (.xlsx), as text. Formulas give the values that were saved with them.
import { unzipSync } from "fflate";
import { SaxesParser } from "saxes";
import { resolvePath } from "../../../base/path";
import { messageOf, ProblemError } from "../../../base/problem";
import { decodeText } from "../../../base/text";
import { checkLimit } from "../../../model/table";
import { type Line, unreadable } from "../delimited";

export interface Worksheet {
  name: string;
  hidden: boolean;
  lines: Line[];
}

type Attributes = Record<string, string | undefined>;
type NumberStyle = "date" | "duration" | "percent" | undefined;

interface Visitor {
  open?(tag: string, attributes: Attributes): void;
  /** With the text that stands directly before the closing tag. */
  close?(tag: string, text: string): void;
}

/** Stands for a formula that a program wrote and no spreadsheet has calculated since. */
export const NOT_CALCULATED = "#UNCALCULATED!";
const DAY_MS = 86_400_000;
/** From a workbook's day 0 to 1970. */
const EPOCH_DAYS = { 1900: 25_569, 1904: 24_107 };

const localName = (name: string) => name.slice(name.indexOf(":") + 1);
/** Characters that XML cannot hold are written as _x000D_. */
const unescaped = (text: string) =>
  text.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16))).trim();

function visit(xml: string, { open, close }: Visitor): void {
  if (!xml) return;
  const parser = new SaxesParser({ position: false });
  let text = "";
  const add = (more: string) => {
    text += more;
  };
  parser.on("text", add);
  parser.on("cdata", add);
  parser.on("opentag", ({ name, attributes }) => {
    text = "";
    open?.(localName(name), attributes as Attributes);
  });
  parser.on("closetag", ({ name }) => close?.(localName(name), text));
  parser.write(xml).close();
}

function elements(xml: string, wanted: string): Attributes[] {
  const found: Attributes[] = [];
  visit(xml, { open: (tag, attributes) => tag === wanted && found.push(attributes) });
  return found;
}

/** Gathers the runs of a string, without the pronunciation that Japanese Excel stores beside them. */
class Runs {
  #text = "";
  #phonetic = false;

  open(tag: string): void {
    if (tag === "rPh") this.#phonetic = true;
  }

  close(tag: string, text: string): void {
    if (tag === "rPh") this.#phonetic = false;
    if (tag === "t" && !this.#phonetic) this.#text += text;
  }

  take(): string {
    const text = unescaped(this.#text);
    this.#text = "";
    return text;
  }
}

function sharedStrings(xml: string): string[] {
  const strings: string[] = [];
  const runs = new Runs();
  visit(xml, {
    open: (tag) => runs.open(tag),
    close: (tag, text) => (tag === "si" ? strings.push(runs.take()) : runs.close(tag, text)),
  });
  return strings;
}

function styleOf(id: number, code: string | undefined): NumberStyle {
  if (code === undefined) {
    if (id === 9 || id === 10) return "percent";
    if (id === 46) return "duration";
    const isDate = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || id === 45 || id === 47 || (id >= 50 && id <= 58);
    return isDate ? "date" : undefined;
  }
  const unquoted = code.replace(/"[^"]*"|[\\_*]./g, "");
  if (/\[(h+|m+|s+)\]/i.test(unquoted)) return "duration";
  const plain = unquoted.replace(/\[[^\]]*\]|general/gi, "");
  return /[ymdhs]/i.test(plain) ? "date" : plain.includes("%") ? "percent" : undefined;
}

function numberStyles(xml: string): NumberStyle[] {
  const codes = new Map<number, string | undefined>();
  const ids: number[] = [];
  let inCells = false;
  visit(xml, {
    open(tag, { numFmtId, formatCode }) {
      // Those of conditional formats come later, and reuse the ids.
      if (tag === "numFmt" && ids.length === 0) codes.set(Number(numFmtId), formatCode);
      if (tag === "xf" && inCells) ids.push(Number(numFmtId ?? 0));
      inCells ||= tag === "cellXfs";
    },
    close(tag) {
      inCells &&= tag !== "cellXfs";
    },
  });
  return ids.map((id) => styleOf(id, codes.get(id)));
}

/** With the 15 digits that a spreadsheet keeps. A percentage reads as it does from the same sheet saved as CSV. */
function numberText(stored: string, style: NumberStyle, epoch: number): string {
  const value = Number(stored);
  if (!Number.isFinite(value) || (!style && /^-?\d+$/.test(stored))) return stored;
  const rounded = (number: number) => String(Number(number.toPrecision(15)));
  if (style === "percent") return `${rounded(value * 100)}%`;
  const seconds = Math.round(value * 86_400);
  const date = new Date(seconds * 1000 - epoch * DAY_MS);
  if (!style || value < 0 || !(date.getUTCFullYear() <= 9999)) return rounded(value);
  const [day, time] = date.toISOString().slice(0, 19).split("T") as [string, string];
  if (style === "duration") return `${Math.floor(seconds / 3600)}${time.slice(2)}`;
  return value < 1 ? time : time === "00:00:00" ? day : `${day} ${time}`;
}

/** "C7" is column 2 of row 7. */
function placeOf(reference: string): { column: number; row: number } {
  const [, letters = "", row] = /^\$?([A-Z]{1,3})\$?(\d+)$/.exec(reference.toUpperCase()) ?? [];
  if (!row) throw new Error(`"${reference}" is no cell`);
  return {
    column: [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1,
    row: Number(row),
  };
}

interface Book {
  name: string;
  strings: string[];
  styles: NumberStyle[];
  epoch: number;
  cellCount: number;
}

function spend(book: Book, cells: number): void {
  book.cellCount += cells;
  checkLimit(book.cellCount, "parsedCells", "cells or more", book.name);
}

function put(book: Book, cells: string[], column: number, text: string): void {
  spend(book, Math.max(1, column + 1 - cells.length));
  while (cells.length < column) cells.push("");
  cells[column] = text;
}

/** Gives each cell of a merged range its value. A title or note that spans a line of its own stays one cell. */
function fillMerged(book: Book, rows: Map<number, string[]>, ranges: string[]): void {
  const alone = new Set([...rows.values()].filter((cells) => cells.filter(Boolean).length === 1));
  for (const reference of ranges) {
    const [from, to = from] = reference.split(":").map(placeOf);
    const first = rows.get(from!.row);
    const text = first?.[from!.column];
    if (!text) continue;
    const last = alone.has(first) ? from!.column : to!.column;
    spend(book, Math.max(0, to!.row - from!.row));
    for (let row = from!.row; row <= to!.row; row++) {
      const cells = rows.get(row);
      if (cells) for (let column = from!.column; column <= last; column++) put(book, cells, column, text);
    }
  }
}

function readLines(xml: string, book: Book): Line[] {
  const rows = new Map<number, string[]>();
  const merged: string[] = [];
  const runs = new Runs();
  let row = 0;
  let column = -1;
  let cell: Attributes = {};
  let value = "";
  let hasFormula = false;
  const textOfCell = () => {
    if (cell.t === "inlineStr") return runs.take() || value;
    if (value === "") return hasFormula && cell.t !== "str" ? NOT_CALCULATED : "";
    if (cell.t === "s") return book.strings[Number(value)] ?? "";
    if (cell.t === "b") return value === "0" ? "FALSE" : "TRUE";
    if (cell.t === "d") return value.replace(/T00:00:00(\.0+)?Z?$/, "").replace("T", " ");
    return cell.t && cell.t !== "n"
      ? unescaped(value)
      : numberText(value, book.styles[Number(cell.s ?? 0)], book.epoch);
  };
  visit(xml, {
    open(tag, attributes) {
      if (tag === "c") {
        cell = attributes;
        column = cell.r ? placeOf(cell.r).column : column + 1;
        value = "";
        hasFormula = false;
      } else if (tag === "row") {
        row = Number(attributes.r ?? row + 1);
        column = -1;
      } else if (tag === "mergeCell" && attributes.ref) merged.push(attributes.ref);
      else if (tag === "f") hasFormula = true;
      else runs.open(tag);
    },
    close(tag, text) {
      if (tag === "v") value = text.trim();
      else if (tag !== "c") runs.close(tag, text);
      else {
        const content = textOfCell();
        if (!content) return;
        if (!rows.has(row)) rows.set(row, []);
        put(book, rows.get(row)!, column, content);
      }
    },
  });
  fillMerged(book, rows, merged);
  return [...rows].map(([number, cells]) => ({ number, cells })).sort((a, b) => a.number - b.number);
}

function readParts(bytes: Uint8Array, name: string): Worksheet[] {
  let unpacked = 0;
  const part = (path: string | undefined) => {
    const filter = (file: { name: string; originalSize: number }) => {
      if (file.name.replaceAll("\\", "/").toLowerCase() !== path?.toLowerCase()) return false;
      unpacked += file.originalSize;
      checkLimit(unpacked, "textBytes", "bytes or more when unpacked", name);
      return true;
    };
    const [found] = Object.values(unzipSync(bytes, { filter }));
    return found ? decodeText(found) : "";
  };
  const relations = (folder: string, file: string) =>
    elements(part(resolvePath(folder, `_rels/${file}.rels`)), "Relationship").map(({ Id, Type = "", Target = "" }) => ({
      id: Id,
      type: Type.replace(/^.*\//, ""),
      path: resolvePath(Target.startsWith("/") ? "" : folder, Target),
    }));

  if (part("mimetype").includes("opendocument"))
    throw unreadable(name, "is an OpenDocument file (.ods). Save it as .xlsx or CSV.");
  const main = relations("", "").find(({ type }) => type === "officeDocument")?.path ?? "xl/workbook.xml";
  if (main.endsWith(".bin")) throw unreadable(name, "is a binary workbook (.xlsb). Save it as .xlsx or CSV.");
  const workbook = part(main);
  const sheets = elements(workbook, "sheet");
  if (sheets.length === 0)
    throw unreadable(name, "is a zip file, but no Excel workbook. Save the table as .xlsx or CSV.");
  const cut = main.lastIndexOf("/") + 1;
  const related = relations(main.slice(0, cut), main.slice(cut));
  const partOfType = (wanted: string) => part(related.find(({ type }) => type === wanted)?.path);
  const book: Book = {
    name,
    strings: sharedStrings(partOfType("sharedStrings")),
    styles: numberStyles(partOfType("styles")),
    epoch: EPOCH_DAYS[/^(1|true)$/.test(elements(workbook, "workbookPr")[0]?.date1904 ?? "") ? 1904 : 1900],
    cellCount: 0,
  };
  return sheets.map((sheet) => {
    const [, id] = Object.entries(sheet).find(([key]) => key.endsWith(":id")) ?? [];
    const lines = readLines(part(related.find((relation) => relation.id === id)?.path), book);
    return { name: sheet.name ?? "", hidden: /hidden/i.test(sheet.state ?? ""), lines };
  });
}

export function readWorkbook(bytes: Uint8Array, name: string): Worksheet[] {
  try {
    return readParts(bytes, name);
  } catch (error) {
    if (error instanceof ProblemError) throw error;
    throw unreadable(name, `is a workbook that is damaged or cut short (${messageOf(error)}). Save it again.`);
  }
}
