import { valueColumns } from "../../data/tables/places";
import type { TableColumns } from "../../data/tables/worker/well-service";
import { wellName } from "../../model/plate";
import type { Cell } from "../../model/table";
import type { Heat, LayerTables } from "../tables";
import { plateName } from "./plate-names";

/** Numbers that belong to the treatment, and are no results. */
const AMOUNTS = /dose|conc(entration)?([^a-z]|$)|moles|molar/i;

/** The columns that say what was in a well, from every table. */
export async function annotationColumns({
  wells,
  state,
}: LayerTables): Promise<{ tables: TableColumns[]; names: string[] }> {
  const [naming, opened] = await Promise.all([wells.naming(), wells.tables()]);
  // The table that names the controls is the plate map, which says the most.
  const isMap = ({ key, parts = [key] }: (typeof naming)[number]) =>
    Number(parts.some((part) => part === state.tables.controls?.table));
  const tables = naming
    .toSorted((a, b) => isMap(b) - isMap(a))
    .map(({ table, name, columns }) => {
      const all = valueColumns(opened.find(({ id }) => id === table)!);
      return { table, name, columns: all.filter((column) => columns.includes(column) || AMOUNTS.test(column)) };
    });
  const every = tables.flatMap(({ columns }) => columns);
  const isRepeated = (column: string) => every.indexOf(column) !== every.lastIndexOf(column);
  const names = tables.flatMap(({ name, columns }) =>
    columns.map((column) => (isRepeated(column) ? `${column} (${name})` : column)),
  );
  return { tables, names };
}

export const hitHeader = ({ scores, name, rawName }: Heat) => [
  "Rank",
  "Plate",
  "Well",
  name,
  ...(scores.method ? [rawName] : []),
];

/** The cells under `hitHeader`. `rank` counts from 0. */
export function hitCells(tables: LayerTables, { scores }: Heat, slot: number, rank: number): Cell[] {
  const { plate, well } = scores.plates.index.at(slot);
  const place = [rank + 1, plateName(tables, plate.name), wellName(plate.shape, well)];
  return [...place, scores.values[slot]!, ...(scores.method ? [scores.raw[slot]!] : [])];
}
