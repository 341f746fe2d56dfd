// Ties rows to the wells that exist, once for each plate that a row describes.
import type { PlateInfo } from "../../../model/plate";
import { checkLimit } from "../../../model/table";
import { type Grouping, wellFinder } from "../places";
import type { Join } from "./join";
import { letterIndex, wholeNumber } from "./key-names";
import { type PlatesOfRow, pathOfEntry } from "./plates";
import type { Reason } from "./reading";

/** The rows of the table. */
export interface Placed {
  /** The row of the sheet that each comes from. */
  rows: Int32Array;
  /** Its place in the screen's list. */
  entries: Int32Array;
  wells: Grouping;
  /** Why a row of the sheet has found no place so far. */
  reasons: Map<number, Reason>;
}

type Reading = (texts: string[]) => string[];

const counting =
  (rowsFrom: number, columnsFrom: number): Reading =>
  ([row = "", column = ""]) => {
    const [number, across] = [wholeNumber(row), wholeNumber(column)];
    const down = number === undefined ? letterIndex(row) : number + 1 - rowsFrom;
    return down === undefined || across === undefined ? [row, column] : [`r${down}c${across + 1 - columnsFrom}`];
  };

const READINGS: Record<string, [label: string, read: Reading]> = {
  names: ["As the plate names them", (texts) => texts.map((text) => String(wholeNumber(text) ?? text))],
  "0": ["Both from 0", counting(0, 0)],
  "1": ["Both from 1", counting(1, 1)],
  rows: ["Rows from 0, columns from 1", counting(0, 1)],
  columns: ["Rows from 1, columns from 0", counting(1, 0)],
};

/** Numbered rows and columns count from 1, unless a 0 in the sheet or on the plate casts doubt on that. */
function chooseReading(join: Join, texts: string[][], plates: PlateInfo[]): Reading {
  if (join.wellKeys.length < 2) return (same) => same;
  const [inRows, inColumns] = [0, 1].map((at) => texts.some((pair) => wholeNumber(pair[at]!) === 0));
  const lettered = texts.every(([row]) => wholeNumber(row!) === undefined);
  const onPlate = plates.some(({ rows, columns }) => [...rows, ...columns].some((name) => wholeNumber(name) === 0));
  if (!inRows && !inColumns && (!onPlate || lettered)) return READINGS.names![1];
  const finders = plates.slice(0, 8).map(wellFinder);
  const mixed = inRows === inColumns || lettered ? [] : [inRows ? "rows" : "columns"];
  const results = ["names", inRows || inColumns ? "0" : "1", ...mixed].map((value) => {
    const paths = finders.flatMap((find) => texts.map((pair) => find(READINGS[value]![1](pair))));
    return { value, wells: paths.join("\0"), count: paths.filter(Boolean).length };
  });
  const distinct = results.filter(
    ({ wells, count }, i) => count > 0 && results.findIndex((r) => r.wells === wells) === i,
  );
  if (distinct.length === 0) return READINGS.names![1];
  const best = distinct.filter(({ count }) => distinct.every((other) => other.count <= count));
  const showsZero = inColumns && (inRows || lettered);
  const isEvident = showsZero || (onPlate && (best.length === 1 || inRows || inColumns));
  const message = `How does ${join.log.name} number the rows and columns of the plate?`;
  const choices = distinct.map(({ value }) => ({ value, label: READINGS[value]![0] }));
  return READINGS[join.log.choose("origin", message, choices, isEvident ? best[0]!.value : undefined)]![1];
}

/** A sheet without wells describes all those of its plates. `plates` are by place in the list. */
export function placeRows(join: Join, platesOf: PlatesOfRow, plates: (PlateInfo | null | undefined)[]): Placed {
  const { sheet, wellKeys, options, log } = join;
  const keyed = join.places(wellKeys);
  const texts: string[][] = [];
  const { rows } = join;
  for (let i = 0; texts.length < keyed.count; i++)
    if (keyed.codes[i] === texts.length) texts.push(wellKeys.map((name) => sheet.cell(name, rows[i]!)));
  const distinct = [...new Set(plates)].filter((plate) => !!plate);
  const read = chooseReading(join, texts, distinct);
  // For each kind of plate and each text, the places in its list of wells.
  const found = new Map(
    distinct.map((plate) => {
      if (wellKeys.length === 0) return [plate, [[...plate.wells.keys()]]];
      const find = join.findWell ?? wellFinder(plate);
      const places = new Map(plate.wells.map(({ path }, at) => [path, [at]]));
      return [plate, texts.map((text) => places.get(find(read(text))!) ?? [])];
    }),
  );
  const wells: Grouping = { paths: [], codes: new Int32Array(0) };
  const placers = plates.map((plate, entry) => {
    if (!plate) return undefined;
    const codes = new Int32Array(plate.wells.length).fill(-1);
    const prefix = options.entries ? `${pathOfEntry(options, entry)}/` : "";
    const codeOf = (at: number) => {
      if (codes[at]! < 0) codes[at] = wells.paths.push(prefix + plate.wells[at]!.path) - 1;
      return codes[at]!;
    };
    return { wellsOfText: found.get(plate)!, codeOf };
  });

  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    const entries = platesOf(rows[i]!);
    const before = count;
    for (let e = 0; e < entries.length; e++) count += placers[entries[e]!]?.wellsOfText[keyed.codes[i]!]?.length ?? 0;
    if (count === before) count++;
  }
  checkLimit(count, "rows", "rows, once they are repeated for each plate and well", log.name);
  wells.codes = new Int32Array(count).fill(-1);
  const placed: Placed = { rows: new Int32Array(count), entries: new Int32Array(count), wells, reasons: new Map() };
  let next = 0;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i]!;
    const entries = platesOf(row);
    const before = next;
    for (let e = 0; e < entries.length; e++) {
      const placer = placers[entries[e]!];
      const own = placer?.wellsOfText[keyed.codes[i]!];
      for (let w = 0; own && w < own.length; w++) {
        wells.codes[next] = placer.codeOf(own[w]!);
        placed.entries[next] = entries[e]!;
        placed.rows[next++] = row;
      }
    }
    if (next > before) continue;
    placed.reasons.set(row, entries.every((entry) => plates[entry] === undefined) ? "unreadPlate" : "noWell");
    placed.entries[next] = entries[0]!;
    placed.rows[next++] = row;
  }
  return placed;
}
