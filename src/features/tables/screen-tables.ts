// A screen's values often come as one table for each plate or plate map. Heat maps and search take those as one.
import { forEachLimited } from "../../base/concurrency";
import { valueColumns } from "../../data/tables/places";
import type { Screen } from "../../model/screen";
import type { Catalog, KeyedTable } from "./catalog";
import type { Loads } from "./loads";
import { allPools, type Overlap, type Part, type PooledSheet, poolOfColumn } from "./sheet-pools";

const PLATES_AT_ONCE = 4;

/** `parts` are the keys of the sheets that it is made of. */
export type WellTable = KeyedTable & { parts?: string[]; overlaps?: Overlap[] };
type Sheet = KeyedTable & PooledSheet;

/** The names of the plates that a table has rows for. */
export async function platesIn({ client }: Catalog, loads: Loads, table: number): Promise<string[]> {
  return (await loads.get(["plates in", table], () => client.call("platesIn", { table }))) ?? [];
}

/** Those of some sheets that have rows for wells. */
async function joinedSheets(catalog: Catalog, loads: Loads, keys: string[]): Promise<Sheet[]> {
  const sheets = keys.map(async (key) => {
    const table = await catalog.open(key, "");
    const plates = table ? await platesIn(catalog, loads, table.id) : [];
    return table && plates.length > 0 ? [{ ...table, values: valueColumns(table), plates }] : [];
  });
  return (await Promise.all(sheets)).flat();
}

async function pooled({ client }: Catalog, loads: Loads, parts: Part<Sheet>[], columns: string[]) {
  const first = parts[0]!.sheet;
  const request = {
    tables: parts.map(({ sheet }) => sheet.id),
    plates: parts.map(({ plates }) => plates),
    name: first.name,
    columns,
  };
  const table = parts.length === 1 ? first : await loads.get(["stack", request], () => client.call("stack", request));
  return table && { ...table, key: first.key, columns, keys: [], parts: parts.map(({ sheet }) => sheet.key) };
}

/** One column of a sheet, and of the other sheets that have it for other plates. `keys` are those of all sheets. */
export async function pooledColumn(
  catalog: Catalog,
  loads: Loads,
  keys: string[],
  table: KeyedTable,
  column: string,
): Promise<WellTable | undefined> {
  const sheets = await joinedSheets(catalog, loads, keys);
  const chosen = sheets.find(({ key }) => key === table.key);
  if (!chosen?.columns.includes(column)) return table;
  const { parts, overlaps } = poolOfColumn(chosen, sheets, column);
  const pool = await pooled(catalog, loads, parts, [column]);
  return pool && { ...pool, overlaps };
}

/** All the columns of some sheets. Each pool has the key of its first sheet, which several pools may share. */
export async function pooledSheets(catalog: Catalog, loads: Loads, keys: string[]): Promise<WellTable[]> {
  const pools = allPools(await joinedSheets(catalog, loads, keys));
  const tables = await Promise.all(pools.map(({ parts, columns }) => pooled(catalog, loads, parts, columns)));
  return tables.filter((table) => table !== undefined);
}

/** The columns of values to choose from, under each key once. */
export function columnGroups(tables: WellTable[]): { key: string; name: string; columns: string[] }[] {
  const groups = new Map<string, { key: string; name: string; columns: string[] }>();
  for (const table of tables) {
    const { key, name } = table;
    groups.set(key, {
      key,
      name,
      columns: [...new Set([...(groups.get(key)?.columns ?? []), ...valueColumns(table)])],
    });
  }
  return [...groups.values()];
}

/** The table that each plate stores under a name. This opens every plate. */
export async function ofEveryPlate(catalog: Catalog, { entries }: Screen, key: string): Promise<WellTable | undefined> {
  const opened: (KeyedTable | undefined)[] = [];
  await forEachLimited(entries, PLATES_AT_ONCE, async ({ name }, place) => {
    opened[place] = await catalog.open(key, name);
  });
  const tables = opened.filter((table) => table !== undefined);
  const [first] = tables;
  if (!first || tables.length === 1) return first;
  const table = await catalog.client.call("stackApart", { tables: tables.map(({ id }) => id), name: first.name });
  return table ? { ...table, key } : first;
}
