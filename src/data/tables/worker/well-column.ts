// A table's column with one value for each slot of a `WellIndex`, in place of one for each row.
import type { Cell, Column } from "../../../model/table";
import { cellOf, meanOf, naturalOrder, textAt } from "../../../model/table-column";
import type { Grouping } from "../places";
import { NEGATIVE, POSITIVE, SAMPLE } from "./statistics/roles";
import { medianOf } from "./statistics/summaries";
import type { WellIndex } from "./well-index";

export type Categories = Extract<Column, { kind: "categorical" }>;
export type WellColumn = Extract<Column, { kind: "numeric" }> | Categories;
/** "value" is what all of a well's rows agree on. Text has no mean or median, and gives that too. */
export type WellStatistic = "mean" | "median" | "count" | "value";

/** The rows of slot `s` are `rows[starts[s]]` up to `rows[starts[s + 1]]`. */
export interface WellRows {
  starts: Uint32Array;
  rows: Uint32Array;
  /** By row. -1 for a row of no well. */
  slots: Int32Array;
}

export function wellRows({ paths, codes }: Grouping, index: WellIndex): WellRows {
  const ofCode = new Int32Array(paths.length).map((_, code) => index.slotOf(paths[code]!));
  const slots = codes.map((code) => (code < 0 ? -1 : ofCode[code]!));
  const starts = new Uint32Array(index.size + 1);
  for (const slot of slots) if (slot >= 0) starts[slot + 1]!++;
  for (let slot = 0; slot < index.size; slot++) starts[slot + 1]! += starts[slot]!;
  const next = starts.slice();
  const rows = new Uint32Array(starts[index.size]!);
  for (let row = 0; row < slots.length; row++) if (slots[row]! >= 0) rows[next[slots[row]!]!++] = row;
  return { starts, rows, slots };
}

const coded = new WeakMap<Column, Categories>();

/** Any column as codes of its distinct texts. */
export function asCategories(column: Column, rowCount: number): Categories {
  if (column.kind === "categorical") return column;
  const known = coded.get(column);
  if (known) return known;
  const codeOf = new Map<string, number>();
  const codes = new Int32Array(rowCount).map((_, row) => {
    const text = textAt(column, row);
    if (text !== "" && !codeOf.has(text)) codeOf.set(text, codeOf.size);
    return codeOf.get(text) ?? -1;
  });
  const made: Categories = { kind: "categorical", codes, categories: [...codeOf.keys()] };
  coded.set(column, made);
  return made;
}

/** What a slot's rows agree on, leaving out those that `read` gives as NaN. NaN if they differ. */
function agreed({ starts, rows }: WellRows, slot: number, read: (row: number) => number): number {
  let value = Number.NaN;
  for (let at = starts[slot]!; at < starts[slot + 1]!; at++) {
    const next = read(rows[at]!);
    if (Number.isNaN(next)) continue;
    if (!Number.isNaN(value) && next !== value) return Number.NaN;
    value = next;
  }
  return value;
}

function numbersByWell(values: Float64Array, { starts, rows }: WellRows, statistic: "mean" | "median") {
  const gathered = new Float64Array(rows.length);
  return new Float64Array(starts.length - 1).map((_, slot) => {
    let count = 0;
    for (let at = starts[slot]!; at < starts[slot + 1]!; at++)
      if (Number.isFinite(values[rows[at]!])) gathered[count++] = values[rows[at]!]!;
    if (count < 2) return count === 1 ? gathered[0]! : Number.NaN;
    return (statistic === "mean" ? meanOf : medianOf)(gathered.subarray(0, count));
  });
}

export function columnByWell(column: Column, ofWells: WellRows, statistic: WellStatistic): WellColumn {
  const { starts, rows, slots } = ofWells;
  const size = starts.length - 1;
  if (statistic === "count") {
    const values = new Float64Array(size).map((_, slot) => (starts[slot] === starts[slot + 1] ? Number.NaN : 0));
    for (const row of rows) if (cellOf(column, row) !== null) values[slots[row]!]!++;
    return { kind: "numeric", values };
  }
  if (column.kind === "numeric") {
    if (statistic !== "value") return { kind: "numeric", values: numbersByWell(column.values, ofWells, statistic) };
    const read = (row: number) => column.values[row]!;
    return { kind: "numeric", values: new Float64Array(size).map((_, slot) => agreed(ofWells, slot, read)) };
  }
  const { codes, categories } = asCategories(column, slots.length);
  const read = (row: number) => (codes[row]! < 0 ? Number.NaN : codes[row]!);
  const byWell = new Int32Array(size).map((_, slot) => {
    const code = agreed(ofWells, slot, read);
    return Number.isNaN(code) ? -1 : code;
  });
  return { kind: "categorical", codes: byWell, categories };
}

/** With only the categories that some well has, in natural order, as a legend lists them. */
export function forLegend({ codes, categories }: Categories): Categories {
  const compare = naturalOrder();
  const used = [...new Set(codes)].filter((code) => code >= 0);
  used.sort((a, b) => compare(categories[a]!, categories[b]!));
  const renamed = new Map(used.map((code, place) => [code, place]));
  return {
    kind: "categorical",
    codes: codes.map((code) => renamed.get(code) ?? -1),
    categories: used.map((code) => categories[code]!),
  };
}

/** People type the same name in several ways down one column. */
export const foldedName = (text: string) => text.normalize("NFKC").trim().toLowerCase();

export interface ControlNames {
  negative: string[];
  positive: string[];
}

/** A well is a control only if all its rows that have a value say so: DMSO with a drug is a sample. */
export function rolesByWell(column: Column, ofWells: WellRows, { negative, positive }: ControlNames): Uint8Array {
  const { codes, categories } = asCategories(column, ofWells.slots.length);
  const named = new Map([
    ...positive.map((name) => [foldedName(name), POSITIVE] as const),
    ...negative.map((name) => [foldedName(name), NEGATIVE] as const),
  ]);
  const ofCode = categories.map((name) => named.get(foldedName(name)) ?? SAMPLE);
  const read = (row: number) => ofCode[codes[row]!] ?? Number.NaN;
  return new Uint8Array(ofWells.starts.length - 1).map((_, slot) => agreed(ofWells, slot, read) || SAMPLE);
}

const MOST_LISTED = 8;

/** A well's value, or its different values in one text. */
export function cellOfWell(column: Column, { starts, rows }: WellRows, slot: number): Cell {
  const cells = new Set<Cell>();
  for (let at = starts[slot]!; at < starts[slot + 1]!; at++) cells.add(cellOf(column, rows[at]!));
  cells.delete(null);
  const listed = [...cells];
  if (listed.length < 2) return listed[0] ?? null;
  return listed.slice(0, MOST_LISTED).join(", ") + (listed.length > MOST_LISTED ? ", …" : "");
}
