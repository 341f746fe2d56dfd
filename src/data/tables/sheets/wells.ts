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
  for (const [i, row] of join.rows.entries()) texts[keyed.codes[i]!] ??= wellKeys.map((name) => sheet.cell(name, row));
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
  const perPlate = plates.map((plate) =>
    plate ? { plate, wells: found.get(plate)!, codes: new Int32Array(plate.wells.length).fill(-1) } : undefined,
  );

  let count = 0;
  for (const [i, row] of join.rows.entries()) {
    const before = count;
    for (const entry of platesOf(row)) count += perPlate[entry]?.wells[keyed.codes[i]!]?.length ?? 0;
    count = Math.max(count, before + 1);
  }
  checkLimit(count, "rows", "rows, once they are repeated for each plate and well", log.name);
  const wells: Grouping = { paths: [], codes: new Int32Array(count).fill(-1) };
  const placed: Placed = { rows: new Int32Array(count), entries: new Int32Array(count), wells, reasons: new Map() };
  let next = 0;
  for (const [i, row] of join.rows.entries()) {
    const before = next;
    const entries = platesOf(row);
    for (const entry of entries) {
      const own = perPlate[entry];
      for (const at of own?.wells[keyed.codes[i]!] ?? []) {
        const { path } = own!.plate.wells[at]!;
        if (own!.codes[at]! < 0)
          own!.codes[at] = wells.paths.push(options.entries ? `${pathOfEntry(options, entry)}/${path}` : path) - 1;
        wells.codes[next] = own!.codes[at]!;
        placed.entries[next] = entry;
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
