import { ProblemError } from "../../../base/problem";
import type { Column } from "../../../model/table";

export type Histogram =
  /** Equal bins from `min` to `max`; the last includes its upper edge. */
  { counts: Uint32Array; min: number; max: number } | { counts: Uint32Array; categories: string[] };

export interface Scatter {
  rows: Uint32Array;
  /** Values, or the codes of categories. */
  x: Float64Array;
  y: Float64Array;
  /** Rows with both values, of which `rows` may be a sample. */
  total: number;
}

const MOST_BINS = 4096;

export function plottable(column: Column, name: string): Float64Array {
  if (column.kind === "numeric") return column.values;
  if (column.kind === "categorical") return Float64Array.from(column.codes, (code) => (code < 0 ? Number.NaN : code));
  throw new ProblemError("table_column_not_numeric", name, `Column "${name}" holds names, which cannot be plotted.`);
}

export function histogramOf(
  column: Column,
  name: string,
  rows: Uint32Array,
  bins = 64,
  range?: [number, number],
): Histogram {
  const values = plottable(column, name);
  if (column.kind === "categorical") {
    const counts = new Uint32Array(column.categories.length);
    for (const row of rows) if (values[row]! >= 0) counts[values[row]!]!++;
    return { counts, categories: column.categories };
  }
  // The whole column sets the range, so that the bins stay put as a filter changes.
  let [min, max] = range ?? [Infinity, -Infinity];
  for (const value of range ? [] : values) {
    if (!Number.isFinite(value)) continue;
    min = Math.min(min, value);
    max = Math.max(max, value);
  }
  const counts = new Uint32Array(Math.min(MOST_BINS, Math.max(1, Math.floor(bins) || 1)));
  if (min > max) return { counts, min: 0, max: 0 };
  const perUnit = max > min ? counts.length / (max - min) : 0;
  for (const row of rows) {
    const value = values[row]!;
    if (value >= min && value <= max) counts[Math.min(counts.length - 1, Math.floor((value - min) * perUnit))]!++;
  }
  return { counts, min, max };
}

/** At most `limit` points, evenly spread over the rows. */
export function scatterOf(xs: Float64Array, ys: Float64Array, among: Uint32Array, limit = 100_000): Scatter {
  const valid = among.filter((row) => Number.isFinite(xs[row]) && Number.isFinite(ys[row]));
  const count = Math.min(valid.length, limit);
  const rows = new Uint32Array(count).map((_, i) => valid[Math.floor((i * valid.length) / count)]!);
  const pick = (values: Float64Array) => new Float64Array(count).map((_, i) => values[rows[i]!]!);
  return { rows, x: pick(xs), y: pick(ys), total: valid.length };
}
