// What tables say of wells and fields as a whole: treatments, for captions and hovering.
import { findName } from "../../data/tables/frame";
import { KEY_NAMES } from "../../data/tables/places";
import type { Cell } from "../../model/table";
import type { LayerTables } from "./layer-tables";

const MOST_COLUMNS = 12;
const CAPTION_COLUMNS = 2;
/** Other tables of a plate may be large, and are opened only when the user asks. */
const DESCRIBES_WELLS = /condition|plate|well|treatment/i;

export type Notes = [column: string, value: Cell][];

/** Columns that only say which well, image or object a row is. */
export const isKeyColumn = (name: string) =>
  name === "_index" || Object.values(KEY_NAMES).some((names) => findName([name], names) !== undefined);

/** The user's sheets, the latest first, and then the plate's own tables of conditions. */
async function describing({ catalog }: LayerTables) {
  const listed = (await catalog.list("")).filter(
    ({ scope, name, type = "" }) =>
      scope === "sheet" || (DESCRIBES_WELLS.test(name + type) && !/roi/i.test(name + type)),
  );
  const opened = await Promise.all(listed.toReversed().map(({ key }) => catalog.open(key, "")));
  return opened.flatMap((table) =>
    table?.level === "well" || table?.level === "image"
      ? { ...table, columns: table.columns.filter((name) => !isKeyColumn(name)).slice(0, MOST_COLUMNS) }
      : [],
  );
}

/** By well path, from the first columns of the table that was added last. Undefined until they have loaded. */
export function wellCaptions(tables: LayerTables): Map<string, Notes> | undefined {
  const { catalog, loads } = tables;
  const captions = loads.peek(["captions", catalog.revision], async () => {
    const [table] = await describing(tables);
    const byWell = new Map<string, Notes>();
    for (const column of table?.columns.slice(0, CAPTION_COLUMNS) ?? []) {
      for (const { well, value } of await catalog.client.call("byWell", { table: table!.id, column }))
        if (value !== null) byWell.set(well, [...(byWell.get(well) ?? []), [column, value]]);
    }
    return byWell;
  });
  return captions ?? undefined;
}

/** The values of the row that each table has for a well or an image. */
export async function notesAt(tables: LayerTables, well?: string, image?: string): Promise<Notes> {
  const { client } = tables.catalog;
  const notes = (await describing(tables)).map(async ({ id: table, level, columns }): Promise<Notes> => {
    const path = level === "well" ? well : image;
    const rows = path === undefined ? [] : (await client.call("rowsAt", { table, path })).slice(0, 8);
    if (rows.length === 0) return [];
    const { cells } = await client.call("page", { table, rows, columns });
    return columns.flatMap((column, i): Notes => {
      const values = [...new Set(cells.flatMap((row) => row[i] ?? []))];
      return values.length === 0 ? [] : [[column, values.length === 1 ? values[0]! : values.join(", ")]];
    });
  });
  return (await Promise.all(notes)).flat();
}
