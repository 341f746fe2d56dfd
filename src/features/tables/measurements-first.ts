import { valueColumns } from "../../data/tables/places";
import type { TableInfo } from "../../model/table";

/** Columns that say where or when a row was measured. */
const PLACE =
  /^(metadata)?(plate|well|row|col|column|field|fov|site|plane|time|timepoint|frame|image|object|[xyzt])(no|number|id|index|name)?$|^(boundingbox|bbox|centroid|(position|location|center|centre)(center)?[xyz])/;

/** For a hover card, which has room for few: ranks a column 0 if it measures, 1 if it places, and 2 if it is a key. */
export function columnRanks(tables: Pick<TableInfo, "columns" | "keys">[]): (column: string) => number {
  const keys = new Set(
    tables.flatMap((table) => {
      const values = new Set(valueColumns(table));
      return table.columns.filter((name) => !values.has(name));
    }),
  );
  return (column) => (keys.has(column) ? 2 : Number(PLACE.test(column.toLowerCase().replace(/[^a-z0-9]/g, ""))));
}
