// Where a plate's wells are, when its lists, paths and indices need not agree. The reader and the validator share it.
import { type JsonObject, listOf, numberOf, objectOf, textOf } from "../../../base/json";
import { escapes, joinPath } from "../../../base/path";

/** A well's two names or indices, in the order in which they are written. */
type Two<T> = [T | undefined, T | undefined];

export interface WellPlaces {
  rows: string[];
  columns: string[];
  /** One for each entry of `wells`. */
  wells: { path: string; row: number | undefined; column: number | undefined }[];
  /** One line on what was overruled, if anything was. */
  correction: { code: "wells_rearranged" | "well_path_mismatch"; message: string } | undefined;
}

export const namesOf = (entries: unknown) =>
  listOf(entries).map((entry, i) => textOf(objectOf(entry).name) ?? textOf(entry) ?? String(i + 1));

const simplify = (name: string) => name.toLowerCase().replace(/^0+(?=\d)/, "");

/** The rows or the columns. A name is found as written, or else in any case and with any leading zeros. */
class Names {
  readonly #exact = new Map<string, number>();
  readonly #simple = new Map<string, number>();

  constructor(readonly list: string[]) {
    for (const [index, name] of [...list.entries()].reverse()) {
      this.#exact.set(name, index);
      this.#simple.set(simplify(name), index);
    }
  }

  find(name: string | undefined): number | undefined {
    return name === undefined ? undefined : (this.#exact.get(name) ?? this.#simple.get(simplify(name)));
  }

  holds(index: number | undefined): boolean {
    return index !== undefined && this.list[index] !== undefined;
  }

  /** By name, else by index, else as a new one. */
  locate(name: string | undefined, index: number | undefined): number | undefined {
    const found = this.find(name) ?? (this.holds(index) ? index : undefined);
    if (found !== undefined || name === undefined) return found;
    this.#exact.set(name, this.list.length);
    return this.list.push(name) - 1;
  }
}

/** "B/3" and "B3" both name two things. */
function namesIn(path: string, rows: Names, columns: Names): Two<string> {
  const segments = path.split("/");
  const [, letters, digits] = (segments.length === 1 && /^([a-z]+)(\d+)$/i.exec(path)) || [];
  const known = (name: string | undefined) => (rows.find(name) ?? columns.find(name)) !== undefined;
  return known(letters) && known(digits) ? [letters, digits] : [segments.at(-2), segments.at(-1)];
}

const areLetters = ({ list }: Names) => list.length > 0 && list.every((name) => /^[a-z]+$/i.test(name));
const areNumbers = ({ list }: Names) => list.length > 0 && list.every((name) => /^\d+$/.test(name));

/** A well's name says where it is, since that is what its folder is called. Indices count where the name is not listed. */
export function placeWells(plate: JsonObject): WellPlaces {
  const statedRows = new Names(namesOf(plate.rows));
  const statedColumns = new Names(namesOf(plate.columns));
  const entries = listOf(plate.wells).map((entry) => {
    const { path: stated, rowIndex, columnIndex } = objectOf(entry);
    const path = joinPath(textOf(stated) ?? textOf(entry) ?? "");
    const indices: Two<number> = [numberOf(rowIndex), numberOf(columnIndex)];
    return { path, names: namesIn(path, statedRows, statedColumns), indices };
  });
  type Entry = (typeof entries)[number];
  const count = (test: (entry: Entry) => boolean) => entries.filter(test).length;
  const named = (first: Names, second: Names) => (entry: Entry) =>
    first.find(entry.names[0]) !== undefined && second.find(entry.names[1]) !== undefined;

  // Paths that start with a name of `columns`: either they or the lists are the wrong way round.
  const crossed = count(named(statedColumns, statedRows)) > count(named(statedRows, statedColumns));
  const indicesFollowPath = ({ names, indices }: Entry) =>
    statedColumns.find(names[0]) === indices[0] && statedRows.find(names[1]) === indices[1];
  const lettered = areLetters(statedColumns) && areNumbers(statedRows);
  const conventional = areLetters(statedRows) && areNumbers(statedColumns);
  // Plates are wider than they are tall.
  const taller = statedRows.list.length > statedColumns.list.length;
  const listsSwitched = crossed && !conventional && (lettered || taller || entries.every(indicesFollowPath));
  const rows = listsSwitched ? statedColumns : statedRows;
  const columns = listsSwitched ? statedRows : statedColumns;

  const indexed = (first: Names, second: Names) => (entry: Entry) =>
    first.holds(entry.indices[0]) && second.holds(entry.indices[1]);
  const indicesCrossed = count(indexed(columns, rows)) > count(indexed(rows, columns));
  let reversedPaths = 0;
  const overruled: { swapped: boolean }[] = [];
  const wells = entries.map((entry) => {
    const reversed = named(columns, rows)(entry) && ((crossed && !listsSwitched) || !named(rows, columns)(entry));
    if (reversed) reversedPaths++;
    const [rowName, columnName] = reversed ? entry.names.toReversed() : entry.names;
    const [rowIndex, columnIndex] = indicesCrossed ? entry.indices.toReversed() : entry.indices;
    // An entry that is left out must not add a row or a column.
    if (entry.path === "" || escapes(entry.path)) return { path: entry.path, row: undefined, column: undefined };
    const row = rows.locate(rowName, rowIndex);
    const column = columns.locate(columnName, columnIndex);
    const [first = row, second = column] = entry.indices;
    if (first !== row || second !== column) overruled.push({ swapped: first === column && second === row });
    return { path: entry.path, row, column };
  });

  let switched: string | undefined;
  if (listsSwitched) switched = "The plate's lists of rows and columns are switched, so each is read as the other.";
  else if (reversedPaths > 0) switched = "The wells' paths have the column before the row, and are read that way.";
  else if (overruled.length > 0 && overruled.every(({ swapped }) => swapped))
    switched = "The wells' row and column indices are switched, so each is read as the other.";
  const places = { rows: rows.list, columns: columns.list, wells };
  if (switched) return { ...places, correction: { code: "wells_rearranged", message: switched } };
  const message = "Some wells' row or column indices contradict their paths, so the paths are followed.";
  return { ...places, correction: overruled.length > 0 ? { code: "well_path_mismatch", message } : undefined };
}
