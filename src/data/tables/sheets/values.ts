// Types the columns of a user's sheet.
import type { Column } from "../../../model/table";
import { columnOfValues, stringColumn } from "../../../model/table-column";
import { addColumn, type Frame } from "../frame";
import { type DecimalMark, parseNumeral } from "../numerals";
import { combine, pick, range, tally, where } from "./codes";
import { type SheetLog, some } from "./log";
import { identifierAmong, oddNumeral } from "./number-doubts";
import type { Sheet } from "./sheet";

const MARKS = [".", ","] as const;
/** What spreadsheets and plate readers write where they have no number. */
const FAULT =
  /^(#+|#[\p{L}\d/_¡¿ .]+[!?]|#n\/?[avdb]|#getting_data|err(or)?\b.*|ovr?flw|over(flow)?|under(flow)?|sat(urated)?|out( of range)?|range\?|invalid|masked|missing|failed|excluded|n\.?[ad]\.?|n\/d|[<>≤≥] ?(lo[dq]|[lu]loq|min|max|[\d.,]+)|b(dl|lq)|[?*]+|-{2,}|\.)$/iu;
const PLAIN = /^-?(0|[1-9]\d{0,14})(\.\d+)?$/;
/** Each is a control of the dialog. */
const MOST_OFFERED = 8;

/** The distinct texts of a column, how often each comes, and which of them each row of the sheet has. */
interface Texts {
  cells: string[];
  counts: Int32Array;
  firstRows: number[];
  codes: Int32Array;
}

function textsOf(sheet: Sheet, name: string, rows: Int32Array): Texts {
  const column = sheet.column(name, false);
  const { codes, count } = combine(rows, [column.codes]);
  const firstRows: number[] = [];
  for (let i = 0; firstRows.length < count; i++) if (codes[i] === firstRows.length) firstRows.push(rows[i]!);
  return { cells: firstRows.map((row) => column.values[column.codes[row]!]!), counts: tally(codes), firstRows, codes };
}

/** The decimal marks under which all of a column's numbers can be read, and a text that reads either way. */
function notationOf({ cells }: Texts): { fits: DecimalMark[]; doubtful: number | undefined } {
  const fits = new Set(MARKS);
  let doubtful: number | undefined;
  for (let at = 0; at < cells.length; at++) {
    const cell = cells[at]!;
    if (!cell.includes(",") && (!fits.has(",") || !cell.includes("."))) continue;
    const failing = MARKS.filter((mark) => parseNumeral(cell, mark) === undefined);
    if (failing.length === 1) fits.delete(failing[0]!);
    if (failing.length === 0 && /\d/.test(cell)) doubtful ??= at;
  }
  return { fits: [...fits], doubtful: fits.size === 2 ? doubtful : undefined };
}

interface Parsed {
  /** A value for each distinct text. */
  column: Column;
  hasFractions: boolean;
  /** Counts of rows. Those that plainly say "missing" are in none. */
  numbers: number;
  faults: number;
  words: number;
  /** The first word, or else the first fault. */
  stray: number | undefined;
}

/** Undefined for a column that is plainly text. Codes such as "007" are text too. */
function parse({ cells, counts, codes }: Texts, mark: DecimalMark): Parsed | undefined {
  const values = new Float64Array(cells.length).fill(Number.NaN);
  const long = new Map<number, bigint>();
  const parsed: Parsed = {
    column: { kind: "numeric", values },
    hasFractions: false,
    numbers: 0,
    faults: 0,
    words: 0,
    stray: undefined,
  };
  for (let at = 0; at < cells.length; at++) {
    const cell = cells[at]!;
    const isPlain = mark === "." && PLAIN.test(cell);
    if (!isPlain && /^0\d+$/.test(cell)) return undefined;
    const numeral = isPlain
      ? Number(cell)
      : cell[0] === "#" || /^\p{L}{9}|^\p{L}+[\d_-]/u.test(cell)
        ? undefined
        : parseNumeral(cell, mark);
    if (numeral === undefined) {
      const kind = FAULT.test(cell) ? "faults" : "words";
      if (parsed.stray === undefined || (kind === "words" && parsed.words === 0)) parsed.stray = at;
      parsed[kind] += counts[at]!;
      if (parsed.words * 2 > codes.length) return undefined;
    } else if (!Number.isNaN(numeral)) {
      if (typeof numeral === "bigint") long.set(at, numeral);
      values[at] = Number(numeral);
      parsed.numbers += counts[at]!;
      parsed.hasFractions ||= !Number.isInteger(values[at]);
    }
  }
  // A column of nothing but "none" and "NA" holds words.
  if (parsed.words > parsed.numbers || (parsed.numbers + parsed.faults === 0 && cells.some(Boolean))) return undefined;
  if (long.size > 0) parsed.column = columnOfValues(Array.from(values, (value, at) => long.get(at) ?? value));
  return parsed;
}

/** "DMSO" among the numbers of compounds is a class like them, and must not be lost. */
function areStray({ words, numbers, hasFractions }: Parsed): boolean {
  return words * (hasFractions ? 3 : 50) <= numbers || (words === 1 && numbers >= 3);
}

/** The rows of a column in another order, or several times. */
export function takeRows(column: Column, rows: Int32Array): Column {
  if (column.kind === "categorical") return { ...column, codes: pick(column.codes, rows) };
  if (column.kind === "text")
    return stringColumn(Array.from(rows, (row) => column.text.slice(column.ends[row - 1] ?? 0, column.ends[row])));
  if (column.kind === "id") {
    const { values, missing } = column;
    return columnOfValues(Array.from(rows, (row) => (missing?.[row] ? null : values[row])));
  }
  const values = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) values[i] = column.values[rows[i]!]!;
  return { kind: "numeric", values };
}

/** Numbers such as "1,234" follow the file's other numbers, or are asked about. */
function typeColumns(
  sheet: Sheet,
  names: string[],
  rows: Int32Array,
  keys: string[],
  delimiter: string,
  log: SheetLog,
) {
  const columns = names.map((name) => {
    const texts = textsOf(sheet, name, rows);
    return { name, texts, ...notationOf(texts) };
  });
  const proven = new Set(columns.flatMap(({ fits }) => (fits.length === 1 ? fits : [])));
  let usual = proven.size === 1 ? [...proven][0] : undefined;
  let asked = false;
  const missing: { name: string; count: number; example: string }[] = [];
  const worded: string[] = [];
  const odd: string[] = [];

  const typed = columns.map(({ name, texts, fits, doubtful }): Column => {
    const { cells } = texts;
    const lineOf = (at: number) => sheet.lineNumber(texts.firstRows[at]!);
    const markOf = () => {
      if (fits.length === 1) return fits[0]!;
      // A workbook's own numbers always have a point.
      return doubtful !== undefined && !delimiter && cells[doubtful]!.includes(".") ? "." : (usual ?? ".");
    };
    let parsed = parse(texts, markOf());
    const example = cells[doubtful ?? -1];
    // Where the decimal mark is a comma, spreadsheets do not part cells with one.
    const isOpen = example && !usual && (delimiter === ";" || example.includes(","));
    if (parsed && example && !asked && (isOpen || log.answers.decimal)) {
      const message = `Which number is "${example}" in column "${name}", on line ${lineOf(doubtful!)} of ${log.name}?`;
      const choices = MARKS.map((value) => ({ value, label: String(parseNumeral(example, value)) }));
      usual = log.choose("decimal", message, choices, isOpen ? undefined : markOf()) as DecimalMark;
      asked = true;
      parsed = parse(texts, markOf());
    }
    if (!parsed || (parsed.stray !== undefined && keys.includes(name))) return stringColumn(cells);
    const key = `type:${name}`;
    const identifier = keys.includes(name) ? undefined : identifierAmong(cells, name);
    if (identifier) {
      const choices = [
        { value: "numbers", label: "Numbers" },
        { value: "text", label: "Names" },
      ];
      const message = `Column "${name}" has "${identifier}". What does it hold?`;
      const isOffered = worded.length < MOST_OFFERED || log.answers[key];
      if (!log.answers[key])
        worded.push(`Column "${name}" is read as text, because "${identifier}" looks like a name.`);
      if (!isOffered || log.choose(key, message, choices, "text") === "text") return stringColumn(cells);
    }
    const unlike = oddNumeral(cells, markOf());
    if (unlike)
      odd.push(
        `"${cells[unlike.at]}" in column "${name}", on line ${lineOf(unlike.at)} of ${log.name}, ${unlike.doubt}.`,
      );
    if (parsed.stray === undefined) return parsed.column;

    const stray = `"${cells[parsed.stray]}" on line ${lineOf(parsed.stray)}`;
    const evident = parsed.words === 0 || areStray(parsed) ? "numbers" : "text";
    const choices = [
      { value: "numbers", label: "Numbers, and the rest is missing" },
      { value: "text", label: "Classes" },
    ];
    const isOffered = missing.length + worded.length < MOST_OFFERED || log.answers[key];
    const type = identifier
      ? "numbers"
      : isOffered
        ? log.choose(key, `Column "${name}" has ${stray}. What does it hold?`, choices, evident)
        : evident;
    if (type === "numbers") missing.push({ name, count: parsed.faults + parsed.words, example: stray });
    else if (!log.answers[key]) worded.push(`Column "${name}" is read as text, because ${stray} is not a number.`);
    return type === "numbers" ? parsed.column : stringColumn(cells);
  });

  if (odd.length > 0) log.warn("csv_column_assumed", odd.slice(0, 3).join(" "));
  if (worded.length > 0) log.warn("csv_column_text", worded.slice(0, 3).join(" "));
  if (missing.length > 0) {
    const count = missing.reduce((sum, column) => sum + column.count, 0);
    const place = `${some(missing.map(({ name }) => name))} of ${log.name}`;
    const examples = missing.slice(0, 3).map(({ example }) => example);
    const message =
      count === 1
        ? `${examples[0]} is not a number, so it is a missing value in column ${place}.`
        : `${count.toLocaleString("en")} cells in ${place} are not numbers, and count as missing values, such as ${examples.join(", ")}.`;
    log.warn("csv_values_missing", message);
  }
  return typed.map((column, i) => ({ column, codes: columns[i]!.texts.codes }));
}

/** The table of `rows`, in which a row of the sheet may come several times. `keys` name the columns that place them. */
export function frameOf(sheet: Sheet, rows: Int32Array, keys: string[], delimiter: string, log: SheetLog): Frame {
  const frame: Frame = { rowCount: rows.length, columns: new Map() };
  if (sheet.stored) {
    for (const [name, reader] of sheet.stored.columns)
      addColumn(frame, name, { load: async () => takeRows(await reader.load(), rows) });
    return frame;
  }
  const counts = tally(rows);
  const once = where(range(counts.length), (row) => counts[row]! > 0);
  const places = new Int32Array(sheet.length);
  for (let i = 0; i < once.length; i++) places[once[i]!] = i;
  const names = sheet.names.filter((name) => name !== sheet.titleColumn || sheet.column(name).values.length > 2);
  for (const [i, { column, codes }] of typeColumns(sheet, names, once, keys, delimiter, log).entries())
    addColumn(frame, names[i]!, { load: async () => takeRows(column, pick(codes, pick(places, rows))) });
  return frame;
}
