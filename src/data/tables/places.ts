import { escapes, joinPath } from "../../base/path";
import { type PlateInfo, wellName } from "../../model/plate";
import type { TableInfo } from "../../model/table";
import { textAt } from "../../model/table-column";
import { findName } from "./frame";
import type { Table } from "./table";

/** Rows sorted into paths. A code of -1 belongs to none. */
export interface Grouping {
  paths: string[];
  codes: Int32Array;
}

export const KEY_NAMES = {
  well: ["well", "wellid", "wellname", "wellposition", "wellpath", "destinationwell"],
  row: ["row", "wellrow", "rowname", "platerow"],
  column: ["column", "col", "wellcolumn", "wellcol", "columnname", "platecolumn"],
  image: ["pathinwell", "imagepath", "image", "imagename", "field", "fieldid", "fov", "site", "series"],
  label: ["label", "labelid", "labelvalue", "instanceid", "objectid", "objectnumber", "cellid"],
} as const;

/** The well's one column, or its row and column apart. */
export function wellColumns(names: string[]): string[] | undefined {
  const [well, row, column] = [KEY_NAMES.well, KEY_NAMES.row, KEY_NAMES.column].map((key) => findName(names, key));
  return row && column ? [row, column] : well ? [well] : undefined;
}

/** Groups rows by the text of some columns. `pathOf` runs once for each distinct combination. */
export async function groupRows(
  table: Table,
  names: string[],
  pathOf: (texts: string[], parent: string) => string | undefined,
  within?: Grouping,
): Promise<Grouping> {
  const columns = await Promise.all(names.map((name) => table.column(name)));
  const [byKey, byPath] = [new Map<string, number>(), new Map<string, number>()];
  const codes = new Int32Array(table.rowCount).map((_, row) => {
    const parent = within?.codes[row] ?? 0;
    if (parent < 0) return -1;
    let key = String(parent);
    for (const column of columns) key += `\0${textAt(column, row)}`;
    let code = byKey.get(key);
    if (code === undefined) {
      const texts = columns.map((column) => textAt(column, row).trim());
      const path = pathOf(texts, within?.paths[parent] ?? "");
      code = path === undefined ? -1 : (byPath.get(path) ?? byPath.size);
      if (path !== undefined) byPath.set(path, code);
      byKey.set(key, code);
    }
    return code;
  });
  return { paths: [...byPath.keys()], codes };
}

const simplify = (name: string) =>
  (name.toLowerCase().match(/\d+|\p{L}+/gu) ?? []).map((part) => part.replace(/^0+(?=\d)/, "")).join("/");

const lettersOf = (row: number): string =>
  row > 0 ? lettersOf(Math.ceil(row / 26) - 1) + String.fromCharCode(97 + ((row - 1) % 26)) : "";

/** Finds a well's path, relative to the plate, from one text or from row and column. */
export function wellFinder(plate: PlateInfo): (texts: string[]) => string | undefined {
  const paths = new Map<string, string>();
  const hasZero = (names: string[]) => names.some((name) => /^0+$/.test(name));
  const columnsFromZero = hasZero(plate.columns);
  const rowsFromZero = columnsFromZero || hasZero(plate.rows);
  for (const well of plate.wells) {
    const row = plate.rows[well.row] ?? "";
    const column = plate.columns[well.column] ?? "";
    // Instruments count lettered rows from 1, as in r02c03. The letter counts, since sparse plates skip rows.
    const number = /^[a-z]{1,2}$/i.test(row)
      ? [...row.toLowerCase()].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 96, 0)
      : row;
    const names = [`${number}/${column}`];
    // Where a plate numbers its rows, A01 and r01c01 are its first well, also if that is called 0/0.
    if (/^\d{1,3}$/.test(row) && /^\d+$/.test(column)) {
      const [down, across] = [Number(row) + Number(rowsFromZero), Number(column) + Number(columnsFromZero)];
      names.push(`r${down}c${across}`, `${lettersOf(down)}${across}`);
    } else names.push(`r${number}c${column}`);
    for (const name of names) paths.set(simplify(name), well.path);
  }
  for (const well of plate.wells) paths.set(simplify(well.path), well.path);
  for (const well of plate.wells) paths.set(simplify(wellName(plate, well)), well.path);
  return (texts) => paths.get(simplify(texts.join("/")));
}

export function groupByWell(table: Table, names: string[], owner: string, plate?: PlateInfo): Promise<Grouping> {
  // Without the plate's document, a stored table's row and column are taken as the path they spell.
  const literal = (texts: string[]) => (texts.every((text) => text && !escapes(text)) ? texts.join("/") : undefined);
  const find = plate ? wellFinder(plate) : literal;
  return groupRows(table, names, (texts) => {
    const path = find(texts);
    return path && joinPath(owner, path);
  });
}

/** The columns that hold values, and do not only say which well, image or object a row is. */
export function valueColumns({ columns, keys }: Pick<TableInfo, "columns" | "keys">): string[] {
  const isKey = (name: string) =>
    keys ? keys.includes(name) : name === "_index" || Object.values(KEY_NAMES).some((names) => findName([name], names));
  return columns.filter((name) => !isKey(name));
}
