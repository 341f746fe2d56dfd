import { cached } from "../../../base/cache";
import { splitEntryPath } from "../../../model/screen";
import { type Cell, checkLimit } from "../../../model/table";
import { cellOf, columnOfValues } from "../../../model/table-column";
import type { ColumnReader } from "../frame";
import type { LinkedTable } from "../linked-table";
import type { Grouping } from "../places";
import { type ColumnCache, Table } from "../table";

const platesByGrouping = new WeakMap<Grouping, string[]>();

function platesOf(wells: Grouping): string[] {
  if (!platesByGrouping.has(wells))
    platesByGrouping.set(wells, [...new Set(wells.paths.map((path) => splitEntryPath(path)[0]))]);
  return platesByGrouping.get(wells)!;
}

/** The tables that name wells, and none of a plate that an earlier one has: those would be pooled by well. */
export async function ofOtherPlates(tables: LinkedTable[]): Promise<LinkedTable[]> {
  const groupings = await Promise.all(tables.map(({ wells }) => wells?.()));
  const taken = new Set<string>();
  return tables.filter((_, i) => {
    const plates = groupings[i] && platesOf(groupings[i]);
    if (!plates || plates.some((plate) => taken.has(plate))) return false;
    for (const plate of plates) taken.add(plate);
    return true;
  });
}

/** Tables of different plates, end to end. A column that one lacks is missing there. */
export function stackTables(parts: LinkedTable[], name: string, cache: ColumnCache): LinkedTable {
  const rowCount = parts.reduce((sum, { table }) => sum + table.rowCount, 0);
  checkLimit(rowCount, "rows", "rows in all plates", name);

  const reader = (column: string): ColumnReader => ({
    async load() {
      const loaded = await Promise.all(
        parts.map(({ table }) => (table.has(column) ? table.column(column) : undefined)),
      );
      const cells: Cell[] = [];
      loaded.forEach((own, part) => {
        for (let row = 0; row < parts[part]!.table.rowCount; row++) cells.push(own ? cellOf(own, row) : null);
      });
      return columnOfValues(cells);
    },
  });

  const grouping = (link: "wells" | "images") => {
    if (!parts.some((part) => part[link])) return undefined;
    return cached(async (): Promise<Grouping> => {
      const groupings = await Promise.all(parts.map((part) => part[link]?.()));
      const paths: string[] = [];
      const codes = new Int32Array(rowCount).fill(-1);
      let start = 0;
      groupings.forEach((own, part) => {
        if (own)
          codes.set(
            own.codes.map((code) => (code < 0 ? -1 : code + paths.length)),
            start,
          );
        for (const path of own?.paths ?? []) paths.push(path);
        start += parts[part]!.table.rowCount;
      });
      return { paths, codes };
    });
  };

  const names = new Set(parts.flatMap(({ table }) => table.names));
  const columns = new Map([...names].map((column) => [column, reader(column)]));
  return { table: new Table(name, { rowCount, columns }, cache), wells: grouping("wells"), images: grouping("images") };
}
