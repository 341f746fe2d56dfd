import type { TypedArray } from "./dtype";
import type { Cell, Column, ColumnSummary } from "./table";

/** Text with more distinct values than this is of no use in a legend. */
const MOST_INFERRED_CATEGORIES = 4096;
const SAFE = BigInt(Number.MAX_SAFE_INTEGER);

export const naturalOrder = (): ((a: string, b: string) => number) =>
  new Intl.Collator("en", { numeric: true }).compare;

export function lengthOf(column: Column): number {
  return (column.kind === "text" ? column.ends : column.kind === "categorical" ? column.codes : column.values).length;
}

export function bytesIn(column: Column): number {
  return lengthOf(column) * 8 + (column.kind === "text" ? column.text.length * 2 : 0);
}

export function cellOf(column: Column, row: number): Cell {
  switch (column.kind) {
    case "numeric":
      return Number.isNaN(column.values[row]) ? null : (column.values[row] ?? null);
    case "categorical":
      return column.categories[column.codes[row]!] ?? null;
    case "text":
      return column.text.slice(column.ends[row - 1] ?? 0, column.ends[row]) || null;
    case "id":
      return column.missing?.[row] ? null : String(column.values[row]);
  }
}

export const textAt = (column: Column, row: number) => String(cellOf(column, row) ?? "");

/** Categorical if the values are few, since that is what colouring and filtering need. */
export function stringColumn(values: readonly string[]): Column {
  const distinct = new Set<string>();
  for (const value of values) {
    if (value !== "" && distinct.add(value).size > MOST_INFERRED_CATEGORIES) {
      let end = 0;
      const ends = new Uint32Array(values.length);
      for (let row = 0; row < ends.length; row++) ends[row] = end += values[row]!.length;
      return { kind: "text", text: values.join(""), ends };
    }
  }
  const categories = [...distinct].sort(naturalOrder());
  const codeOf = new Map(categories.map((name, code) => [name, code]));
  return { kind: "categorical", categories, codes: Int32Array.from(values, (value) => codeOf.get(value) ?? -1) };
}

export function numberColumn(data: TypedArray, missing?: Uint8Array): Column {
  const wide = data instanceof BigInt64Array || data instanceof BigUint64Array;
  if (wide && data.some((value, row) => (value > SAFE || value < -SAFE) && !missing?.[row])) {
    return { kind: "id", values: data, ...(missing && { missing }) };
  }
  const values = new Float64Array(data.length);
  for (let row = 0; row < values.length; row++) values[row] = missing?.[row] ? Number.NaN : Number(data[row]);
  return { kind: "numeric", values };
}

export function booleanColumn(data: TypedArray, missing?: Uint8Array): Column {
  const codes = new Int32Array(data.length).map((_, row) => (missing?.[row] ? -1 : data[row] ? 1 : 0));
  return { kind: "categorical", codes, categories: ["false", "true"], isBoolean: true };
}

function describe(value: unknown): string {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "" : value.toISOString();
  if (typeof value !== "object") return String(value);
  return JSON.stringify(value, (_, inner) => (typeof inner === "bigint" ? String(inner) : inner));
}

/** The narrowest column that holds values of any types without loss. */
export function columnOfValues(values: readonly unknown[]): Column {
  const missing = Uint8Array.from(values, (value) => Number(value == null || Number.isNaN(value)));
  const all = (test: (value: unknown) => boolean) => values.every((value, row) => missing[row] || test(value));
  if (all((value) => typeof value === "number" || (typeof value === "bigint" && value <= SAFE && value >= -SAFE))) {
    return numberColumn(Float64Array.from(values, Number), missing);
  }
  if (all((value) => typeof value === "boolean")) return booleanColumn(Uint8Array.from(values, Number), missing);
  if (all((value) => typeof value === "bigint" || Number.isSafeInteger(value))) {
    const whole = values.map((value, row) => (missing[row] ? 0n : BigInt(value as number)));
    if (whole.every((id) => id === BigInt.asIntN(64, id))) return numberColumn(BigInt64Array.from(whole), missing);
    if (whole.every((id) => id === BigInt.asUintN(64, id))) return numberColumn(BigUint64Array.from(whole), missing);
  }
  return stringColumn(values.map((value, row) => (missing[row] ? "" : describe(value))));
}

/** Interpolated linearly, as NumPy does. */
export function quantile(sorted: Float64Array, fraction: number): number {
  const at = (sorted.length - 1) * fraction;
  const [below = Number.NaN, above = Number.NaN] = [sorted[Math.floor(at)], sorted[Math.ceil(at)]];
  return below + (above - below) * (at % 1);
}

export const meanOf = (values: Float64Array) => values.reduce((sum, value) => sum + value, 0) / values.length;

export function summarize(column: Column): ColumnSummary {
  const summary: ColumnSummary = { kind: column.kind, missing: 0 };
  for (let row = lengthOf(column) - 1; row >= 0; row--) if (cellOf(column, row) === null) summary.missing++;
  if (column.kind === "categorical") {
    summary.counts = new Uint32Array(column.categories.length);
    for (const code of column.codes) if (code >= 0) summary.counts[code]!++;
  }
  if (column.kind !== "numeric") return summary;
  const finite = new Float64Array(column.values.length);
  let count = 0;
  for (const value of column.values) if (Number.isFinite(value)) finite[count++] = value;
  if (count === 0) return summary;
  const sorted = finite.subarray(0, count).sort();
  const at = (fraction: number) => quantile(sorted, fraction);
  const range = { min: at(0), max: at(1), mean: meanOf(sorted), median: at(0.5), low: at(0.01), high: at(0.99) };
  return { ...summary, range };
}
