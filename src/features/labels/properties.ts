import { type LayerTables, PROPERTIES } from "../tables";
import type { LabelHit } from "./layer-labels";

/** A table of gene counts has thousands. */
const MOST_COLUMNS = 200;

/** An object's own properties as stored, and its row of each joined table. A name that is taken gets the table's. */
export async function propertiesOf(tables: LayerTables, { labels, id }: LabelHit): Promise<Record<string, unknown>> {
  const { catalog } = tables;
  const { colorBy } = tables.state.labels[labels.set.name] ?? {};
  const rows = (await catalog.allJoined(labels)).map(async ({ key, name, id: table, region, columns: all }) => {
    if (key === PROPERTIES && labels.hasProperties)
      return {
        name,
        values: await catalog.client.call("labelProperties", { store: labels.store!, path: region, id }),
      };
    const columns = all.filter((column, i) => i < MOST_COLUMNS || column === colorBy);
    const row = await catalog.client.call("lookUp", { table, labels: region, id, columns });
    return { name, values: row ? catalog.tell(row).values : {} };
  });
  const properties = new Map<string, unknown>();
  for (const row of await Promise.allSettled(rows)) {
    if (row.status === "rejected") tables.loads.fail(row.reason);
    else
      for (const [column, value] of Object.entries(row.value.values)) {
        const taken = properties.has(column) && String(properties.get(column)) !== String(value);
        properties.set(taken ? `${row.value.name}/${column}` : column, value);
      }
  }
  return Object.fromEntries(properties);
}
