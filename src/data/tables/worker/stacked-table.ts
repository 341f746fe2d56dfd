import { cached } from "../../../base/cache";
import { splitEntryPath } from "../../../model/screen";
import { type Cell, checkLimit } from "../../../model/table";
import { cellOf, columnOfValues } from "../../../model/table-column";
import type { ColumnReader } from "../frame";
import type { LinkedTable } from "../linked-table";
import type { Grouping } from "../places";
import { type ColumnCache, Table } from "../table";
import { foldedName } from "./well-column";

const platesByGrouping = new WeakMap<Grouping, string[]>();

export function platesOf(wells: Grouping): string[] {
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

export interface StackOptions {
  /** By part: the plates that it is used for. Its other rows belong to no well. */
  plates?: string[][];
  /** Only these, which the parts may spell in any letter case. */
  columns?: string[];
}

/** Tables of different plates, end to end. A column that one lacks is missing there. */
export function stackTables(
  parts: LinkedTable[],
  name: string,
  cache: ColumnCache,
  only: StackOptions = {},
): LinkedTable {
  const rowCount = parts.reduce((sum, { table }) => sum + table.rowCount, 0);
  checkLimit(rowCount, "rows", "rows in all plates", name);

  const spelling = (table: Table, column: string) =>
    table.has(column) ? column : only.columns && table.names.find((own) => foldedName(own) === foldedName(column));
  const reader = (column: string): ColumnReader => ({
    async load() {
      const loaded = await Promise.all(
        parts.map(({ table }) => {
          const own = spelling(table, column);
          return own === undefined ? undefined : table.column(own);
        }),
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
        const plates = only.plates && new Set(only.plates[part]);
        const isUsed = own?.paths.map((path) => plates?.has(splitEntryPath(path)[0]) ?? true) ?? [];
        if (own)
          codes.set(
            own.codes.map((code) => (isUsed[code] ? code + paths.length : -1)),
            start,
          );
        for (const path of own?.paths ?? []) paths.push(path);
        start += parts[part]!.table.rowCount;
      });
      return { paths, codes };
    });
  };

  const names = new Set(only.columns ?? parts.flatMap(({ table }) => table.names));
  const columns = new Map([...names].map((column) => [column, reader(column)]));
  return { table: new Table(name, { rowCount, columns }, cache), wells: grouping("wells"), images: grouping("images") };
}
