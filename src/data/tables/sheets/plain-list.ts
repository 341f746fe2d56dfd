// A screen's results are a long list with nothing odd in it. Such a file is read straight into columns, with no
// string or array for each cell and line, which takes a fraction of the time and memory.
import { ProblemError } from "../../../base/problem";
import { TABLE_LIMITS } from "../../../model/table";
import { splitLines } from "../delimited";
import { type Coded, encode, pick } from "./codes";
import { HEADER_WITHIN } from "./header";
import { letterIndex, looksLikeWell, roleOfName, wholeNumber } from "./key-names";
import { findSheet } from "./layout";
import { SheetLog } from "./log";
import { Sheet } from "./sheet";
import type { IsPlate } from "./titles";

const HEAD_LINES = 2 * HEADER_WITHIN;
const NEWLINE = 10;
const QUOTE = 34;

/** Gives each distinct stretch of a text a code, in an open hash table. */
class Stretches {
  #slots = new Int32Array(64);
  /** For each code: start, end and hash. Code 0 is the empty stretch. */
  #records = new Int32Array(96);
  #count = 1;

  constructor(private readonly text: string) {}

  codeOf(start: number, end: number, hash: number): number {
    if (start === end) return 0;
    const { text } = this;
    const slots = this.#slots;
    const records = this.#records;
    const mask = slots.length - 1;
    let slot = (hash ^ (hash >>> 15)) & mask;
    for (let code = slots[slot]!; code !== 0; code = slots[slot]!) {
      const from = records[3 * code]!;
      if (records[3 * code + 2] === hash && records[3 * code + 1]! - from === end - start) {
        let same = 0;
        while (start + same < end && text.charCodeAt(from + same) === text.charCodeAt(start + same)) same++;
        if (start + same === end) return code;
      }
      slot = (slot + 1) & mask;
    }
    const code = this.#count++;
    slots[slot] = code;
    records[3 * code] = start;
    records[3 * code + 1] = end;
    records[3 * code + 2] = hash;
    if (this.#count * 2 >= slots.length) this.#grow();
    return code;
  }

  /** Two stretches may be one text, once quotation marks and spaces are off. */
  coded(codes: Int32Array): Coded {
    let changed = false;
    const values = Array.from({ length: this.#count }, (_, code) => {
      const raw = this.text.slice(this.#records[3 * code], this.#records[3 * code + 1]);
      const value = (raw.charCodeAt(0) === QUOTE ? raw.slice(1, -1).replaceAll('""', '"') : raw).trim();
      changed ||= value.length < raw.length;
      return value;
    });
    if (!changed) return { values, codes };
    const merged = encode(values.length, (code) => values[code]!);
    return { values: merged.values, codes: pick(merged.codes, codes) };
  }

  #grow(): void {
    const slots = new Int32Array(this.#slots.length * 4);
    const records = new Int32Array(this.#records.length * 4);
    records.set(this.#records);
    for (let code = 1; code < this.#count; code++) {
      const hash = records[3 * code + 2]!;
      let slot = (hash ^ (hash >>> 15)) & (slots.length - 1);
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = code;
    }
    this.#slots = slots;
    this.#records = records;
  }
}

/** Where the line after `count` others starts; the text's length if there is none. */
function lineStart(text: string, count: number): number {
  let at = 0;
  for (let line = 0; line < count && at < text.length; line++) at = text.indexOf("\n", at) + 1 || text.length;
  return at;
}

/** Undefined unless every line from `first` on is empty or has `width` cells, and all are within the limits. */
function scan(text: string, first: number, delimiter: number, width: number) {
  let at = lineStart(text, first - 1);
  let most = 1;
  for (let end = text.indexOf("\n", at); end >= 0; end = text.indexOf("\n", end + 1)) most++;
  if (most > TABLE_LIMITS.rows || most * width > TABLE_LIMITS.parsedCells) return undefined;
  const stretches = Array.from({ length: width }, () => new Stretches(text));
  const codes = stretches.map(() => new Int32Array(most));
  const numbers = new Int32Array(most);
  // No file can be made to crowd the hash tables.
  const seed = (Math.random() * 2 ** 32) | 0;
  const { length } = text;
  let rows = 0;
  for (let number = first; at < length; number++) {
    if (text.charCodeAt(at) === NEWLINE) {
      at++;
      continue;
    }
    for (let column = 0; column < width; column++) {
      const start = at;
      const isQuoted = text.charCodeAt(at) === QUOTE;
      let inQuotes = false;
      let hash = seed;
      let char = NEWLINE;
      for (; at < length; at++) {
        char = text.charCodeAt(at);
        if (isQuoted && char === QUOTE) inQuotes = !inQuotes;
        else if (!inQuotes && (char === delimiter || char === NEWLINE)) break;
        else if (isQuoted && !inQuotes) return undefined;
        hash = Math.imul(hash ^ char, 0x01000193);
      }
      const endsLine = at >= length || char === NEWLINE;
      if (inQuotes || endsLine !== (column === width - 1)) return undefined;
      codes[column]![rows] = stretches[column]!.codeOf(start, at, hash);
      at++;
    }
    numbers[rows++] = number;
  }
  return {
    columns: stretches.map((own, i) => own.coded(codes[i]!.subarray(0, rows))),
    numbers: numbers.subarray(0, rows),
  };
}

/** Whether every row has its key, so that none is a title, a header or a comment. */
function isKeyed(names: string[], columns: Coded[]): boolean {
  const isNumber = (cell: string) => wholeNumber(cell) !== undefined;
  const tests = { well: looksLikeWell, row: (cell: string) => letterIndex(cell) ?? isNumber(cell), object: isNumber };
  const keyed = Object.entries(tests).some(([role, test]) => {
    const column = columns[names.findIndex((name) => roleOfName(name) === role)];
    return column?.values.slice(1).every(test) && !column.codes.includes(0);
  });
  return keyed && !columns[0]!.values.some((cell) => cell[0] === "#");
}

/** The sheet that `findSheet` would find, or undefined if the file is short or anything in it needs a closer look. */
export function readPlainList(text: string, delimiter: string, log: SheetLog, isPlate: IsPlate | undefined) {
  const headEnd = lineStart(text, HEAD_LINES);
  if (headEnd === text.length) return undefined;
  const trial = new SheetLog(log.name);
  let head: Sheet;
  let lines: ReturnType<typeof splitLines>;
  try {
    lines = splitLines(text.slice(0, headEnd), delimiter, log.name);
    head = findSheet(lines, delimiter, trial, isPlate);
  } catch (error) {
    if (error instanceof ProblemError) return undefined;
    throw error;
  }
  const { names } = head;
  const body = lines.slice(-head.length);
  const isAsWritten = body.length === head.length && body.every((line, row) => line === head.line(row));
  // A second column of wells may be a second list, and a line break in a title shifts the lines' numbers.
  const isOdd =
    trial.problems.length > 0 ||
    names.some((name) => name.endsWith(" (2)")) ||
    lines.slice(0, -head.length).some(({ cells }) => cells.join().includes("\n"));
  const width = body[0]!.cells.length;
  const cells =
    isAsWritten && !isOdd && width >= names.length && scan(text, body[0]!.number, delimiter.charCodeAt(0), width);
  if (!cells || !isKeyed(names, cells.columns)) return undefined;
  if (cells.columns.slice(names.length).some(({ values }) => values.length > 1)) return undefined;
  log.reading.leftOut.push(...trial.reading.leftOut);
  return new Sheet(names, cells);
}
