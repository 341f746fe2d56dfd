import type { Column, RowFilter, RowQuery } from "../../../model/table";
import { cellOf, lengthOf, naturalOrder, textAt } from "../../../model/table-column";
import type { Table } from "../table";

export const allRows = (count: number): Uint32Array => new Uint32Array(count).map((_, row) => row);

function filterTest(column: Column, filter: RowFilter): (row: number) => boolean {
  if ("categories" in filter) {
    const wanted = new Set(filter.categories.map((name) => name ?? ""));
    return (row) => wanted.has(textAt(column, row));
  }
  const { min = -Infinity, max = Infinity } = filter;
  return (row) => {
    const value = Number(cellOf(column, row) ?? Number.NaN);
    return value >= min && value <= max;
  };
}

function searchTest(column: Column, text: string): (row: number) => boolean {
  if (column.kind === "categorical") {
    const hits = column.categories.map((name) => name.toLowerCase().includes(text));
    return (row) => hits[column.codes[row]!] === true;
  }
  // Printing a million numbers is slow, and a word cannot be in them.
  if (column.kind !== "text" && !/^[\d.e+-]*\d[\d.e+-]*$/.test(text)) return () => false;
  return (row) => textAt(column, row).toLowerCase().includes(text);
}

/** A number per row that sorts as the column does; NaN for missing. */
function sortKeys(column: Column): Float64Array {
  if (column.kind === "numeric") return column.values;
  const keys = new Float64Array(lengthOf(column)).fill(Number.NaN);
  if (column.kind === "categorical")
    return keys.map((_, row) => (column.codes[row]! < 0 ? Number.NaN : column.codes[row]!));
  const texts = Array.from(keys, (_, row) => textAt(column, row));
  if (texts.every((text) => /^-?\d{0,15}$/.test(text))) return keys.map((_, row) => Number(texts[row] || Number.NaN));
  const natural = naturalOrder();
  const compare = (a: number, b: number) =>
    column.kind === "id" ? Number(column.values[a]! - column.values[b]!) : natural(texts[a]!, texts[b]!);
  const order = allRows(keys.length)
    .filter((row) => texts[row] !== "")
    .sort(compare);
  for (const [rank, row] of order.entries()) {
    keys[row] = rank > 0 && texts[order[rank - 1]!] === texts[row] ? keys[order[rank - 1]!]! : rank;
  }
  return keys;
}

/** The rows that pass, in order. Missing values sort last either way, and ties keep the table's order. */
export async function queryRows(table: Table, { filters = [], search, sort }: RowQuery, signal?: AbortSignal) {
  const load = async (name: string) => {
    const column = await table.column(name);
    signal?.throwIfAborted();
    return column;
  };
  let rows = allRows(table.rowCount);
  for (const filter of filters) rows = rows.filter(filterTest(await load(filter.column), filter));
  const text = search?.text.trim().toLowerCase();
  if (search && text) {
    const found = new Uint8Array(table.rowCount);
    for (const name of search.columns) {
      const test = searchTest(await load(name), text);
      for (const row of rows) if (!found[row] && test(row)) found[row] = 1;
    }
    rows = rows.filter((row) => found[row]);
  }
  if (!sort) return rows;
  const keys = sortKeys(await load(sort.column));
  const sign = sort.descending ? -1 : 1;
  const present = rows.filter((row) => !Number.isNaN(keys[row])).sort((a, b) => sign * (keys[a]! - keys[b]!) || a - b);
  rows.set(
    rows.filter((row) => Number.isNaN(keys[row])),
    present.length,
  );
  rows.set(present);
  return rows;
}
