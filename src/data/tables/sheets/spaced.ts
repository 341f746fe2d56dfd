// Text whose cells are parted by spaces. A blank cell leaves no mark in it, so only its place can show it.
import type { Line } from "../delimited";
import { columnIndex } from "./grids";
import { HEADER_WITHIN, isNumeral } from "./header";
import { headerScore, letterIndex, looksLikeWell } from "./key-names";

type Span = [start: number, end: number];

const WORD = /(?:"[^"]*"|[^ ])+/g;
/** Between aligned columns there are two spaces or more, and one may be in a value. */
const PHRASE = /(?:"[^"]*"|[^ ]| (?=[^ ])(?<=[^ ] ))+/g;

const wordsOf = (line: string): string[] => line.match(WORD) ?? [];
const unquoted = (word: string) => word.replace(/^"|"$/g, "");
const spansOf = (line: string, cell: RegExp) =>
  [...line.matchAll(cell)].map(({ 0: text, index }): Span => [index, index + text.length]);

const isColumnNumbers = (words: string[]) =>
  words.length > 2 && words.slice(1).every((word) => columnIndex(unquoted(word)) !== undefined);
const isKeyed = (words: string[]) =>
  words.length > 1 &&
  !/^(#|(plate|barcode)[:=]?$)/i.test(words[0]!) &&
  (letterIndex(unquoted(words[0]!)) !== undefined || words.some((word) => looksLikeWell(unquoted(word))));

/** The stretches in which any line has a character of a cell. */
function columnsOf(lines: Span[][]): Span[] {
  const ends: number[] = [];
  for (const spans of lines) for (const [start, end] of spans) ends[start] = Math.max(ends[start] ?? 0, end);
  const columns: Span[] = [];
  ends.forEach((end, start) => {
    const last = columns.at(-1);
    if (last && start < last[1]) last[1] = Math.max(last[1], end);
    else columns.push([start, end]);
  });
  return columns;
}

/** Undefined unless each cell has a column to itself. */
function byPosition(lines: string[], cell: RegExp): string[][] | undefined {
  const spans = lines.map((line) => spansOf(line, cell));
  const columns = columnsOf(spans);
  const placed: string[][] = [];
  for (const [i, own] of spans.entries()) {
    const cells = columns.map(() => "");
    let at = 0;
    for (const [start, end] of own) {
      while (columns[at]![1] <= start) at++;
      if (cells[at]) return undefined;
      cells[at] = lines[i]!.slice(start, end);
    }
    placed.push(cells);
  }
  return placed;
}

/** The cells of a header and its rows. A row is undefined if nothing shows which of its cells are blank. */
function splitTable(lines: string[]): (string[] | undefined)[] {
  const [header, ...rows] = lines.map(wordsOf) as [string[], ...string[][]];
  const isPadded = lines.slice(0, HEADER_WITHIN).some((line) => line.includes("  "));
  for (const cell of isPadded ? [WORD, PHRASE] : []) {
    const placed = byPosition(lines, cell);
    if (placed && placed[0]!.length > 1 && placed[0]!.slice(1).every(Boolean)) return placed;
  }
  // The rows' own names have no heading.
  const longer = rows.filter(({ length }) => length === header.length + 1).length;
  const hasNames = columnIndex(unquoted(header[0]!)) !== undefined ? longer > 0 : longer * 2 > rows.length;
  const width = header.length + Number(hasNames);
  if (rows.every(({ length }) => length >= width)) return [header, ...rows];
  // Headings may stand to the left of numbers that stand to the right.
  const placed = isPadded && rows.some(({ length }) => length === width) && byPosition(lines.slice(1), WORD);
  if (placed && placed[0]!.length === width) return [header, ...placed];
  const isSingleSpaced = rows.every((words, i) => words.length < width || words.join(" ") === lines[i + 1]);
  const fitted = rows.map((words, i) => {
    if (words.length >= width) return words;
    const cells = lines[i + 1]!.split(/ (?=(?:[^"]*"[^"]*")*[^"]*$)/);
    return isSingleSpaced && cells.length === width ? cells : undefined;
  });
  return [header, ...fitted];
}

/** Each table's header and rows, as indexes of the lines. */
function findTables(lines: string[]): number[][] {
  const tables: number[][] = [];
  const hasKeys = lines.slice(0, HEADER_WITHIN).some((line) => isKeyed(wordsOf(line)));
  for (const [at, line] of lines.entries()) {
    const words = wordsOf(line);
    const first = unquoted(words[0] ?? "");
    const topsGrid = () => {
      const next = unquoted(wordsOf(lines[at + 1] ?? "")[0] ?? "");
      return letterIndex(first) === undefined && letterIndex(next) !== undefined && isColumnNumbers(words);
    };
    const isRow = hasKeys ? isKeyed(words) : words.length > 1 && words.some(isNumeral);
    if (topsGrid() || (words.length > 1 && headerScore(words.map(unquoted)) >= (isRow ? 5 : 1))) tables.push([at]);
    else if (isRow && tables.length > 0) tables.at(-1)!.push(at);
    else if (isRow) tables.push(wordsOf(lines[at - 1] ?? "").length > 1 ? [at - 1, at] : [at]);
  }
  return tables.filter(({ length }) => length > 1);
}

/** The same lines with tabs between their cells. Those that are `uneven` are emptied. */
export function tabSpaced(text: string): { text: string; uneven: Line[] } {
  const lines = text.split("\n").map((line) => line.replace(/^# /, "  "));
  const tabbed = lines.map((line) => wordsOf(line).join("\t"));
  const uneven: Line[] = [];
  for (const table of findTables(lines)) {
    for (const [i, cells] of splitTable(table.map((at) => lines[at]!)).entries()) {
      const at = table[i]!;
      if (!cells) uneven.push({ number: at + 1, cells: wordsOf(lines[at]!) });
      tabbed[at] = cells?.join("\t") ?? "";
    }
  }
  return { text: tabbed.join("\n"), uneven };
}
