// Imports sheets into a table service, and answers its look-ups as the page does.
import { TableService } from "../../src/data/tables/worker/service";
import type { PlateInfo } from "../../src/model/plate";

export function plateOf(rows: string[], columns: string[], name?: string): PlateInfo {
  const wells = rows.flatMap((r, row) => columns.map((c, column) => ({ path: `${r}/${c}`, row, column })));
  return { ...(name && { name }), rows, columns, wells, acquisitions: [] };
}

export const numbers = (count: number, from = 1) => Array.from({ length: count }, (_, i) => String(from + i));

/**
 * Beside the import's own options, `fieldsOf(well)` gives a well's fields and `plateOfEntry(name)` a screen's plates.
 * Undefined from either stands for a failure to read it.
 */
export async function importSheet(content: string | Uint8Array, context = {}) {
  const { fieldsOf = () => ["0", "1", "2"], plateOfEntry, ...options } = context;
  const service = new TableService();
  const lookups: object[] = [];
  const found = (names: string[], read: (name: string) => unknown) =>
    new Map(names.map((name) => [name, read(name)] as const).filter(([, value]) => value !== undefined));
  const entriesOf = (well: string) => fieldsOf(well)?.map((name) => (typeof name === "string" ? { name } : name));
  let step = await service.importSheet({ file: new Blob([content as BlobPart]), name: "map.csv", ...options });
  while ("lookup" in step) {
    const { lookup, ticket } = step;
    lookups.push(lookup);
    const answer =
      "wells" in lookup ? { fields: found(lookup.wells, entriesOf) } : { plates: found(lookup.plates, plateOfEntry) };
    step = await service.resumeSheet({ ticket, found: answer });
  }
  const result = step;
  const table = "table" in result ? result.table.id : -1;
  return {
    service,
    result,
    table,
    lookups,
    codes: result.problems.map(({ code }) => code),
    /** The numbers of the lines, by reason. */
    leftOut: Object.fromEntries(
      result.reading.leftOut.map(({ reason, lines }) => [reason, lines.map(({ line }) => line)]),
    ),
    /** Null where the rows of a well disagree. */
    byWell: async (column: string) =>
      Object.fromEntries(
        (await service.byWell({ table, column })).flatMap(({ well, value, count }) =>
          count > 0 ? [[well, value]] : [],
        ),
      ),
    /** By the path of each row's image, and "#" and its object's id if it has one. */
    async byImage(column: string) {
      const { columns } = await service.read({ table, columns: [column] });
      const places = await Promise.all(columns[column]!.map((_, row) => service.locate({ table, row })));
      return Object.fromEntries(
        places.flatMap(({ image, id }, row) =>
          image === undefined ? [] : [[id === undefined ? image : `${image}#${id}`, columns[column]![row]]],
        ),
      );
    },
  };
}
