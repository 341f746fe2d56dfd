// Ties rows to the wells that exist, once for each plate that a row describes.
import type { PlateInfo } from "../../../model/plate";
import { checkLimit } from "../../../model/table";
import { type Grouping, wellFinder } from "../places";
import type { Join } from "./join";
import { keyName, letterIndex, wholeNumber } from "./key-names";
import { some } from "./log";
import { type PlatesOfRow, pathOfEntry } from "./plates";
import type { Reason } from "./reading";
import { wellListOf } from "./well-texts";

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

const FORMATS = [
  [2, 3],
  [3, 4],
  [4, 6],
  [6, 8],
  [8, 12],
  [16, 24],
  [32, 48],
] as const;

/** Wells 1 to 96 run along rows or down columns, of a plate that may be larger than the part that was imaged. */
function chooseWellOrder({ log, wellKeys }: Join, texts: string[][], plates: PlateInfo[]): Reading {
  const numbers = texts.flatMap(([text = ""]) => wholeNumber(text) ?? []);
  if (numbers.length * 2 <= texts.length || plates.length === 0) return (same) => same;
  const first = numbers.includes(0) ? 0 : 1;
  const count = numbers.reduce((a, b) => Math.max(a, b)) + 1 - first;
  const extent = (names: string[]) =>
    names.reduce((most, name) => Math.max(most, letterIndex(name) ?? wholeNumber(name) ?? 0), names.length);
  const [down, across] = (["rows", "columns"] as const).map((axis) =>
    Math.max(...plates.map((plate) => extent(plate[axis]))),
  ) as [number, number];
  const holding = FORMATS.filter(([rows, columns]) => rows >= down && columns >= across && rows * columns >= count);
  const isWhole = holding[0]?.[0] === down && holding[0][1] === across && down >= 8;
  const formats = holding.filter(([rows], i) => i === 0 || (!isWhole && (rows === 8 || rows === 16)));
  if (formats.length === 0) return (same) => same;
  const choices = formats.flatMap(([rows, columns]) => [
    { value: `rows:${columns}`, label: `Along the rows of ${rows * columns} wells: ${first + columns} is B1` },
    { value: `columns:${rows}`, label: `Down the columns of ${rows * columns} wells: ${first + rows} is A2` },
  ]);
  const message = `Column "${wellKeys[0]}" of ${log.name} numbers the wells. In which order?`;
  const [order, length] = log.choose("wellOrder", message, choices).split(":");
  return ([text = ""]) => {
    const at = wholeNumber(text)! - first;
    const [line, place] = [Math.floor(at / Number(length)) + 1, (at % Number(length)) + 1];
    return Number.isNaN(at) ? [text] : [order === "rows" ? `r${line}c${place}` : `r${place}c${line}`];
  };
}

/** Without a 0 or the plate's last row or column, numbers fit from either origin. */
function chooseOriginWithoutZero(
  { log, wellKeys }: Join,
  texts: string[][],
  plates: PlateInfo[],
  lettered: boolean,
): Reading {
  const finders = plates.slice(0, 8).map(wellFinder);
  const fits = (origin: string) => texts.every((pair) => finders.some((find) => find(READINGS[origin]![1](pair))));
  const areIndices = wellKeys.some((name) => /(index|idx)$/.test(keyName(name)));
  // Harmony's headings, and letters, go with a count from 1.
  const isUsual = !areIndices && (lettered || wellKeys.join() === "Row,Column");
  if (isUsual || texts.length === 0 || !fits("0")) return READINGS.names![1];
  const fitsBoth = fits("names");
  const choices = [
    { value: "names", label: "From 1" },
    { value: "0", label: "From 0" },
  ];
  const message = `Do ${some(wellKeys.slice(Number(lettered)))} of ${log.name} count from 0 or from 1?`;
  const origin = log.choose("origin", message, choices, !areIndices ? "names" : fitsBoth ? undefined : "0");
  if (fitsBoth && log.answers.origin !== origin) {
    const doubt = `The rows and columns of ${log.name} are taken to count from 1, so that 1, 1 is A1. If they count from 0, say so under Tables, Columns.`;
    log.warn("csv_column_assumed", doubt);
  }
  return READINGS[origin]![1];
}

/** Numbered rows and columns count from 1, unless a 0 in the sheet or on the plate casts doubt on that. */
function chooseReading(join: Join, texts: string[][], plates: PlateInfo[]): Reading {
  if (join.wellKeys.length < 2) return chooseWellOrder(join, texts, plates);
  const [inRows, inColumns] = [0, 1].map((at) => texts.some((pair) => wholeNumber(pair[at]!) === 0));
  const lettered = texts.every(([row]) => wholeNumber(row!) === undefined);
  const onPlate = plates.some(({ rows, columns }) => [...rows, ...columns].some((name) => wholeNumber(name) === 0));
  if (!inRows && !inColumns && (!onPlate || lettered))
    return onPlate ? READINGS.names![1] : chooseOriginWithoutZero(join, texts, plates, lettered);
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
  const lists = texts.map(([text]) => (wellKeys.length === 1 ? wellListOf(text!) : undefined));
  const block = texts[lists.findIndex((list) => list?.isDoubtful)];
  if (block)
    log.warn("csv_column_assumed", `"${block[0]}" in ${log.name} is taken as the block of wells between its corners.`);
  const partial = new Set<string>();
  // For each kind of plate and each text, the places in its list of wells.
  const found = new Map(
    distinct.map((plate) => {
      if (wellKeys.length === 0) return [plate, [[...plate.wells.keys()]]];
      const find = join.findWell ?? wellFinder(plate);
      const places = new Map(plate.wells.map(({ path }, at) => [path, [at]]));
      const placesOf = (text: string[], i: number) => {
        const single = places.get(find(read(text))!);
        if (single || !lists[i]) return single ?? [];
        const listed = lists[i].wells.flatMap((well) => places.get(find([well])!) ?? []);
        if (listed.length > 0 && listed.length < lists[i].wells.length) partial.add(text[0]!);
        return listed;
      };
      return [plate, texts.map(placesOf)];
    }),
  );
  if (partial.size > 0)
    log.warn("csv_rows_unmatched", `Some wells of ${some([...partial])} in ${log.name} are not in the open data.`);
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
