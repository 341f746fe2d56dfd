// Types the columns of a user's sheet.
import type { Column } from "../../../model/table";
import { columnOfValues, stringColumn } from "../../../model/table-column";
import { addColumn, type ColumnReader, type Frame, loaded } from "../frame";
import { type DecimalMark, parseNumeral } from "../numerals";
import { type SheetLog, some } from "./log";
import type { Sheet } from "./sheet";

const MARKS = [".", ","] as const;
/** What spreadsheets and plate readers write where they have no number. */
const FAULT =
  /^(#+|#[\p{L}\d/_¡¿ .]+[!?]|#n\/?[avdb]|#getting_data|err(or)?\b.*|ovr?flw|over(flow)?|under(flow)?|sat(urated)?|out( of range)?|range\?|invalid|masked|missing|failed|excluded|n\.?[ad]\.?|n\/d|[<>≤≥] ?(lo[dq]|[lu]loq|min|max|[\d.,]+)|b(dl|lq)|[?*]+|-{2,}|\.)$/iu;
const PLAIN = /^-?(0|[1-9]\d{0,14})(\.\d+)?$/;
/** Each is a control of the dialog. */
const MOST_OFFERED = 8;

interface Notation {
  /** The decimal marks under which all the column's numbers can be read. */
  fits: DecimalMark[];
  /** A row whose number reads either way. */
  doubtful: number | undefined;
}

function notationOf(cells: string[]): Notation {
  const fits = new Set(MARKS);
  let doubtful: number | undefined;
  for (const [row, cell] of cells.entries()) {
    if (!cell.includes(",") && (!fits.has(",") || !cell.includes("."))) continue;
    const failing = MARKS.filter((mark) => parseNumeral(cell, mark) === undefined);
    if (failing.length === 1) fits.delete(failing[0]!);
    if (failing.length === 0 && /\d/.test(cell)) doubtful ??= row;
  }
  return { fits: [...fits], doubtful: fits.size === 2 ? doubtful : undefined };
}

interface Parsed {
  column: Column;
  numbers: number;
  hasFractions: boolean;
  /** The rows that hold no number, but for those that plainly say "missing". */
  faults: number[];
  words: number[];
}

/** Undefined for a column that is plainly text. Codes such as "007" are text too. */
function parse(cells: string[], mark: DecimalMark): Parsed | undefined {
  const values = new Float64Array(cells.length);
  const long = new Map<number, bigint>();
  const parsed: Parsed = {
    column: { kind: "numeric", values },
    numbers: 0,
    hasFractions: false,
    faults: [],
    words: [],
  };
  const known = new Map<string, number[]>();
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row]!;
    let list = known.get(cell);
    let value = mark === "." && PLAIN.test(cell) ? Number(cell) : undefined;
    if (value === undefined && !list && cell !== "") {
      if (/^0\d+$/.test(cell)) return undefined;
      const numeral = parseNumeral(cell, mark);
      if (typeof numeral === "bigint") long.set(row, numeral);
      if (numeral === undefined || cell[0] === "#") list = FAULT.test(cell) ? parsed.faults : parsed.words;
      else value = Number(numeral);
      if (list && known.size < 1000) known.set(cell, list);
    }
    values[row] = value ?? Number.NaN;
    list?.push(row);
    if (parsed.words.length * 2 > cells.length) return undefined;
    if (Number.isNaN(values[row])) continue;
    parsed.numbers++;
    parsed.hasFractions ||= !Number.isInteger(value);
  }
  // A column of nothing but "none" and "NA" holds words.
  if (parsed.numbers === 0 && cells.some(Boolean) && (parsed.faults.length === 0 || parsed.words.length > 0))
    return undefined;
  if (long.size > 0) parsed.column = columnOfValues(Array.from(values, (value, row) => long.get(row) ?? value));
  return parsed;
}

/** "DMSO" among the numbers of compounds is a class like them, and must not be lost. */
function areStray({ words, numbers, hasFractions }: Parsed): boolean {
  return words.length * (hasFractions ? 3 : 50) <= numbers || (words.length === 1 && numbers >= 3);
}

/** The rows of a column in another order, or several times. */
export function takeRows(column: Column, rows: Int32Array): Column {
  if (column.kind === "categorical") return { ...column, codes: rows.map((row) => column.codes[row]!) };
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
  const lineOf = (row: number) => sheet.lines[rows[row]!]!.number;
  const columns = names.map((name) => {
    const at = sheet.names.indexOf(name);
    const coded = keys.includes(name) ? sheet.column(name) : undefined;
    const cells = new Array<string>(rows.length);
    for (let i = 0; i < rows.length; i++)
      cells[i] = coded ? coded.values[coded.codes[rows[i]!]!]! : (sheet.lines[rows[i]!]!.cells[at] ?? "");
    return { name, cells, ...notationOf(cells) };
  });
  const proven = new Set(columns.flatMap(({ fits }) => (fits.length === 1 ? fits : [])));
  let usual = proven.size === 1 ? [...proven][0] : undefined;
  let asked = false;
  const missing: { name: string; count: number; example: string }[] = [];
  const texts: string[] = [];

  const typed = columns.map(({ name, cells, fits, doubtful }): Column => {
    const markOf = () => {
      if (fits.length === 1) return fits[0]!;
      // A workbook's own numbers always have a point.
      return doubtful !== undefined && !delimiter && cells[doubtful]!.includes(".") ? "." : (usual ?? ".");
    };
    let parsed = parse(cells, markOf());
    const example = cells[doubtful ?? -1];
    // Where the decimal mark is a comma, spreadsheets do not part cells with one.
    const isOpen = example && !usual && (delimiter === ";" || example.includes(","));
    if (parsed && example && !asked && (isOpen || log.answers.decimal) && parsed.words.length < parsed.numbers) {
      const message = `Which number is "${example}" in column "${name}", on line ${lineOf(doubtful!)} of ${log.name}?`;
      const choices = MARKS.map((value) => ({ value, label: String(parseNumeral(example, value)) }));
      usual = log.choose("decimal", message, choices, isOpen ? undefined : markOf()) as DecimalMark;
      asked = true;
      parsed = parse(cells, markOf());
    }
    if (!parsed || parsed.words.length > parsed.numbers) return stringColumn(cells);
    const strays = [...parsed.faults, ...parsed.words].sort((a, b) => a - b);
    if (strays.length === 0) return parsed.column;
    if (keys.includes(name)) return stringColumn(cells);

    const first = parsed.words[0] ?? strays[0]!;
    const where = `"${cells[first]}" on line ${lineOf(first)}`;
    const evident = parsed.words.length === 0 || areStray(parsed) ? "numbers" : "text";
    const choices = [
      { value: "numbers", label: "Numbers, and the rest is missing" },
      { value: "text", label: "Classes" },
    ];
    const key = `type:${name}`;
    const isOffered = missing.length + texts.length < MOST_OFFERED || log.answers[key];
    const type = isOffered
      ? log.choose(key, `Column "${name}" has ${where}. What does it hold?`, choices, evident)
      : evident;
    if (type === "numbers") missing.push({ name, count: strays.length, example: where });
    else if (!log.answers[key]) texts.push(`Column "${name}" is read as text, because ${where} is not a number.`);
    return type === "numbers" ? parsed.column : stringColumn(cells);
  });

  if (texts.length > 0) log.warn("csv_column_text", texts.slice(0, 3).join(" "));
  if (missing.length > 0) {
    const count = missing.reduce((sum, column) => sum + column.count, 0);
    const where = `${some(missing.map(({ name }) => name))} of ${log.name}`;
    const examples = missing.slice(0, 3).map(({ example }) => example);
    const message =
      count === 1
        ? `${examples[0]} is not a number, so it is a missing value in column ${where}.`
        : `${count.toLocaleString("en")} cells in ${where} are not numbers, and count as missing values, such as ${examples.join(", ")}.`;
    log.warn("csv_values_missing", message);
  }
  return typed;
}

/** The table of `rows`, in which a row of the sheet may come several times. `keys` name the columns that place them. */
export function frameOf(sheet: Sheet, rows: Int32Array, keys: string[], delimiter: string, log: SheetLog): Frame {
  const frame: Frame = { rowCount: rows.length, columns: new Map() };
  const taken = (reader: ColumnReader, from: Int32Array) => ({ load: async () => takeRows(await reader.load(), from) });
  if (sheet.stored) {
    for (const [name, reader] of sheet.stored.columns) addColumn(frame, name, taken(reader, rows));
    return frame;
  }
  const places = new Int32Array(sheet.lines.length).fill(-1);
  const once: number[] = [];
  for (const row of rows) if (places[row]! < 0) places[row] = once.push(row) - 1;
  const names = sheet.names.filter((name) => name !== sheet.titleColumn || sheet.column(name).values.length > 2);
  const from = once.length < rows.length ? rows.map((row) => places[row]!) : undefined;
  for (const [i, column] of typeColumns(sheet, names, Int32Array.from(once), keys, delimiter, log).entries())
    addColumn(frame, names[i]!, from ? taken(loaded(column), from) : loaded(column));
  return frame;
}
