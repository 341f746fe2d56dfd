// A screen's values often come as one table for each plate or plate map. Heat maps and search take those as one.
import { forEachLimited } from "../../base/concurrency";
import { valueColumns } from "../../data/tables/places";
import type { Screen } from "../../model/screen";
import type { Catalog, KeyedTable } from "./catalog";

const PLATES_AT_ONCE = 4;

/** `parts` are the keys of the tables that it is made of, if it is made of several sheets. */
export type WellTable = KeyedTable & { parts?: string[] };

async function stacked(catalog: Catalog, tables: KeyedTable[]): Promise<WellTable | undefined> {
  const [first] = tables;
  if (!first || tables.length === 1) return first;
  const { table, parts } = await catalog.client.call("stack", { tables: tables.map(({ id }) => id), name: first.name });
  const taken = tables.filter(({ id }) => parts.includes(id));
  if (!table) return taken[0] ?? first;
  const keys = first.keys && [...new Set(taken.flatMap((part) => part.keys ?? []))];
  return { ...table, key: first.key, parts: [...new Set(taken.map(({ key }) => key))], ...(keys && { keys }) };
}

/** A sheet, with the other sheets that have the same columns of values for other plates. */
export async function withLikeSheets(catalog: Catalog, sheet: KeyedTable): Promise<WellTable | undefined> {
  if (sheet.level === "none") return sheet;
  const kindOf = (table: KeyedTable) => JSON.stringify([table.level, valueColumns(table).sort()]);
  const listed = (await catalog.list("")).filter(({ scope, key }) => scope === "sheet" && key !== sheet.key);
  const others = await Promise.all(listed.map(({ key }) => catalog.open(key, "")));
  return stacked(catalog, [
    sheet,
    ...others.filter((other): other is KeyedTable => other !== undefined && kindOf(other) === kindOf(sheet)),
  ]);
}

/** The table that each plate stores under a name. This opens every plate. */
export async function ofEveryPlate(catalog: Catalog, { entries }: Screen, key: string): Promise<WellTable | undefined> {
  const tables: (KeyedTable | undefined)[] = [];
  await forEachLimited(entries, PLATES_AT_ONCE, async ({ name }, place) => {
    tables[place] = await catalog.open(key, name);
  });
  return stacked(
    catalog,
    tables.filter((table) => table !== undefined),
  );
}
