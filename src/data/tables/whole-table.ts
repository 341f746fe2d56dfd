// A table as plain arrays, for programs.
import { forEachLimited } from "../../base/concurrency";
import { ProblemError } from "../../base/problem";
import { type Column, TABLE_LIMITS } from "../../model/table";
import { cellOf, lengthOf } from "../../model/table-column";
import { type ColumnReader, type Frame, invalidTable } from "./frame";

/** Null is missing. A column of integers is of bigints if any of them is too large for a number. */
export type TableValue = number | bigint | string | boolean | null;

export interface Table {
  rowCount: number;
  /** Every column of the table in stored order, also those that were not asked for. */
  columnNames: string[];
  /** The column that names the rows. */
  index?: string;
  /** One value for each row. */
  columns: Record<string, TableValue[]>;
}

const COLUMNS_AT_ONCE = 8;

function valuesOf(column: Column): TableValue[] {
  const valueAt = (row: number): TableValue => {
    if (column.kind === "id") return column.missing?.[row] ? null : column.values[row]!;
    const cell = cellOf(column, row);
    return cell !== null && column.kind === "categorical" && column.isBoolean ? cell === "true" : cell;
  };
  return Array.from({ length: lengthOf(column) }, (_, row) => valueAt(row));
}

async function readColumns(frame: Frame, names: string[], path: string): Promise<Table["columns"]> {
  const unknown = names.find((name) => !frame.columns.has(name));
  if (unknown !== undefined)
    throw new ProblemError("table_column_not_found", path, `Table "${path}" has no column "${unknown}".`);
  if (names.length * frame.rowCount > TABLE_LIMITS.exportCells) {
    const most = TABLE_LIMITS.exportCells.toLocaleString("en");
    const message = `${names.length} columns of "${path}" are more than the ${most} values that one call reads. Name fewer in the option "columns"; an empty list gives the names.`;
    throw new ProblemError("limit_exceeded", path, message);
  }
  const readers = names.map((name) => frame.columns.get(name)!);
  const values = new Map<ColumnReader, TableValue[]>();
  for (const loadTogether of new Set(readers.flatMap(({ batch }) => batch?.load ?? []))) {
    const members = readers.filter(({ batch }) => batch?.load === loadTogether);
    const columns = await loadTogether(members.map(({ batch }) => batch!.index));
    for (const [i, reader] of members.entries()) values.set(reader, valuesOf(columns[i]!));
  }
  await forEachLimited(readers, COLUMNS_AT_ONCE, async (reader, i) => {
    if (!values.has(reader)) values.set(reader, valuesOf(await reader.load()));
    const { length } = values.get(reader)!;
    if (length !== frame.rowCount)
      throw invalidTable(path, `has ${frame.rowCount} rows, but ${length} in column "${names[i]}"`);
  });
  return Object.fromEntries(names.map((name, i) => [name, values.get(readers[i]!)!]));
}

export async function readWhole(frame: Frame, path: string, wanted?: string[]): Promise<Table> {
  const { rowCount, index } = frame;
  const columnNames = [...frame.columns.keys()];
  const columns = await readColumns(frame, [...new Set(wanted ?? columnNames)], path);
  return { rowCount, columnNames, ...(index !== undefined && { index }), columns };
}
