import { ProblemError } from "../../base/problem";
import type { Cell, Column } from "../../model/table";

export interface ColumnReader {
  load(): Promise<Column>;
  /** One value, where that is much cheaper than the column. */
  cell?(row: number): Promise<Cell>;
  /** Where many columns cost as much as one: what loads any of them together, and which of them this is. */
  batch?: { load(indices: number[]): Promise<Column[]>; index: number };
}

/** Named columns that are not yet loaded: what every back end gives. */
export interface Frame {
  rowCount: number;
  columns: Map<string, ColumnReader>;
  index?: string | undefined;
}

/** Adds a column, numbering a name that is taken. */
export function addColumn(frame: Frame, name: string, reader: ColumnReader): void {
  let free = name;
  // Counting from the number of columns keeps thousands of equal names from taking quadratic time.
  if (frame.columns.has(free)) free = `${name} (2)`;
  for (let count = frame.columns.size + 1; frame.columns.has(free); count++) free = `${name} (${count})`;
  frame.columns.set(free, reader);
}

export const loaded = (column: Column): ColumnReader => ({ load: async () => column });

export function invalidTable(path: string, fault: string): ProblemError {
  return new ProblemError("table_invalid", path, `"${path}" ${fault}. Write the table again.`);
}

export const simplifyName = (name: string) => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

/** The first of `wanted` among the names, whatever its case and punctuation. */
export function findName(names: Iterable<string>, wanted: readonly string[]): string | undefined {
  const simple = new Map([...names].reverse().map((name) => [simplifyName(name).replace(/^metadata/, ""), name]));
  return wanted.map((name) => simple.get(name)).find((name) => name !== undefined);
}
