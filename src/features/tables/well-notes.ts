// What tables say of wells and fields as a whole: treatments, for captions and hovering.
import { valueColumns } from "../../data/tables/places";
import { NEGATIVE, POSITIVE } from "../../data/tables/worker/statistics/roles";
import { splitEntryPath } from "../../model/screen";
import type { Cell, TableInfo } from "../../model/table";
import { cellOf } from "../../model/table-column";
import type { Heat } from "./heat-map-colors";
import type { LayerTables } from "./layer-tables";
import { columnRanks } from "./measurements-first";
import { platesIn } from "./screen-tables";

const MOST_COLUMNS = 12;
const CAPTION_COLUMNS = 2;
/** Other tables of a plate may be large, and are opened only when the user asks. */
const DESCRIBES_WELLS = /condition|plate|well|treatment/i;
const ROLE_NAMES: Record<number, string> = { [NEGATIVE]: "negative control", [POSITIVE]: "positive control" };

export type Notes = [column: string, value: Cell][];

/** By well path. `size` is 0 if no well has any. */
export interface Captions {
  size: number;
  get(path: string): Notes | undefined;
}

function firstColumns(table: TableInfo): string[] {
  const rank = columnRanks([]);
  const columns = valueColumns(table).slice(0, 4 * MOST_COLUMNS);
  return columns.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_COLUMNS);
}

/** The user's sheets, the latest first, and then the plate's own tables of conditions. `first` comes before all. */
async function describing({ catalog, wells }: LayerTables, first?: string) {
  const listed = (await catalog.list("")).filter(
    ({ scope, name, type = "" }) =>
      scope === "sheet" || (DESCRIBES_WELLS.test(name + type) && !/roi/i.test(name + type)),
  );
  const keys = new Set([...(first ? [first] : []), ...listed.toReversed().map(({ key }) => key)]);
  const opened = await Promise.all(
    [...keys].map((key) => (listed.some((table) => table.key === key) ? catalog.open(key, "") : wells.open(key))),
  );
  return opened.flatMap((table) =>
    table?.level === "well" || table?.level === "image" ? { ...table, columns: firstColumns(table) } : [],
  );
}

async function firstWithNames<T extends { id: number; columns: string[] }>({ catalog }: LayerTables, described: T[]) {
  const tables = described.map(({ id, columns }) => ({ table: id, columns: columns.slice(0, CAPTION_COLUMNS) }));
  const naming = await catalog.client.call("namingColumns", { tables });
  return described.find(({ id }) => naming.some(({ table, columns }) => table === id && columns.length > 0));
}

/**
 * From the first columns of the table that names the controls, which is the plate map, or else of the one that was
 * added last; in a screen, of the last that has names there. Undefined until they have loaded.
 */
export function wellCaptions(tables: LayerTables): Captions | undefined {
  const { catalog, loads, wells } = tables;
  const { controls } = tables.state.tables;
  const captions = loads.peekLatest(["captions", catalog.revision, controls], async (): Promise<Captions> => {
    const described = await describing(tables, controls?.table);
    const isScreen = tables.layer.source.dataset!.root.kind === "screen";
    const table =
      (isScreen && !controls && described.length > 1 && (await firstWithNames(tables, described))) || described[0];
    if (!table) return new Map();
    const plates = await wells.plates();
    const names = table.columns.slice(0, CAPTION_COLUMNS);
    const read = async (column: string) => {
      const { id } = (await wells.open(table.key, column)) ?? table;
      return catalog.client.call("wellColumn", { plates: plates.id, table: id, column, statistic: "value" });
    };
    const columns = await Promise.all(names.map(read));
    const roles = await wells.roles(controls, plates);
    const notesOf = (slot: number): Notes => {
      const notes: Notes = columns.map((column, i) => [names[i]!, cellOf(column, slot)]);
      const role = ROLE_NAMES[roles?.[slot] ?? -1];
      const said = notes.filter(([, value]) => value !== null);
      // A caption is short, so a control's role takes the place of its second value.
      return role ? [...said.slice(0, 1), ["role", role]] : said;
    };
    let size = 0;
    for (let slot = 0; slot < plates.index.size; slot++)
      if (columns.some((column) => cellOf(column, slot) !== null)) size++;
    const get = (path: string) => {
      const notes = notesOf(plates.index.slotOf(path));
      return notes.length > 0 ? notes : undefined;
    };
    return { size, get };
  });
  return captions ?? undefined;
}

/** A well's score and the value that it was made from, unless `others` say that already. */
export function heatNotes(heat: Heat | undefined, well: string, others: Notes): Notes {
  if (!heat) return [];
  const { method, raw, plates } = heat.scores;
  const shown = heat.wells.get(well)?.value;
  const measured = method ? raw[plates.index.slotOf(well)] : shown;
  if (measured === undefined || Number.isNaN(measured)) return [];
  const isSaid = others.some(([name, value]) => name === heat.settings.column && value === measured);
  const notes: Notes = method ? [[heat.name, shown ?? "none"]] : [];
  return isSaid ? notes : [...notes, [heat.rawName, measured]];
}

/** The values of the row that each table has for a well or an image. */
export async function notesAt(tables: LayerTables, well?: string, image?: string): Promise<Notes> {
  const { client } = tables.catalog;
  const described = await describing(tables, tables.state.tables.controls?.table);
  const isScreen = tables.layer.source.dataset!.root.kind === "screen";
  const notes = described.map(async ({ id: table, level, columns }): Promise<Notes> => {
    const path = level === "well" ? well : image;
    // A screen may have a sheet for each of hundreds of plates.
    if (path === undefined) return [];
    if (isScreen && !(await platesIn(tables.catalog, tables.loads, table)).includes(splitEntryPath(path)[0])) return [];
    const rows = (await client.call("rowsAt", { table, path })).slice(0, 8);
    if (rows.length === 0) return [];
    const { cells } = await client.call("page", { table, rows, columns });
    return columns.flatMap((column, i): Notes => {
      const values = [...new Set(cells.flatMap((row) => row[i] ?? []))];
      return values.length === 0 ? [] : [[column, values.length === 1 ? values[0]! : values.join(", ")]];
    });
  });
  return (await Promise.all(notes)).flat();
}
