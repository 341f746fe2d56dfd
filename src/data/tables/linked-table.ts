import type { TableInfo } from "../../model/table";
import { cellOf } from "../../model/table-column";
import { joinIds, type LabelJoin, parseId } from "../../model/table-join";
import type { Grouping } from "./places";
import type { Table } from "./table";

/** A table and what its rows stand for. Each link loads its key columns on first use. */
export interface LinkedTable {
  table: Table;
  type?: string | undefined;
  wells?: (() => Promise<Grouping>) | undefined;
  images?: (() => Promise<Grouping>) | undefined;
  labels?: { idColumn: string; regions: () => Promise<Grouping> } | undefined;
  /** The image that all rows belong to, if there is one. */
  image?: string | undefined;
}

export function levelOf({ labels, images, wells }: LinkedTable): TableInfo["level"] {
  return labels ? "label" : images ? "image" : wells ? "well" : "none";
}

export function rowsIn({ paths, codes }: Grouping, path: string): Uint32Array {
  const code = paths.indexOf(path);
  const rows: number[] = [];
  if (code >= 0) for (let row = codes.indexOf(code); row >= 0; row = codes.indexOf(code, row + 1)) rows.push(row);
  return Uint32Array.from(rows);
}

/** The rows of one label image by id. Rows whose id is not an integer are left out. */
export async function joinLabels({ table, labels }: LinkedTable, path: string): Promise<LabelJoin> {
  if (!labels) return joinIds(new BigUint64Array(0), new Uint32Array(0));
  const [regions, column] = await Promise.all([labels.regions(), table.column(labels.idColumn)]);
  const rows = rowsIn(regions, path);
  const ids = new BigUint64Array(rows.length);
  let count = 0;
  for (const row of rows) {
    const id = parseId(cellOf(column, row));
    if (id === undefined) continue;
    ids[count] = id;
    rows[count++] = row;
  }
  return joinIds(ids.slice(0, count), rows.slice(0, count));
}
