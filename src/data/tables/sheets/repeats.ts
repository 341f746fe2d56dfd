// Several rows for one place are never pooled in silence.
import { naturalOrder } from "../../../model/table-column";
import { combine, largest, pick, range, tally, where } from "./codes";
import { isNumeral } from "./header";
import type { Join } from "./join";
import { keyName } from "./key-names";
import { choicesOf, counted } from "./log";
import { SEARCHED_COLUMNS } from "./well-keys";

const ALL = "*";
/** More numbers than this in each well count its rows, and are no wavelengths or doses. */
const MOST_CONDITIONS = 24;

/** Keeps the rows with one value in a column, unless the user wants all. */
function narrow(join: Join, key: string, column: string, question: string, evident?: string): void {
  const values = join.sheet.distinct(column, join.rows).sort(naturalOrder());
  if (values.length < 2) return;
  const chosen = join.log.choose(key, question, [{ value: ALL, label: "All together" }, ...choicesOf(values)], evident);
  if (chosen !== ALL) join.keepOnly(column, chosen, "otherPart");
}

export function chooseTime(join: Join): void {
  const { keys, log, sheet } = join;
  if (!keys.time) return;
  const points = counted(sheet.distinct(keys.time, join.rows).length, "time point");
  // Tracked objects may be numbered through all time points, and then each has one row.
  const areApart =
    keys.object && !join.variesWithin([keys.plate, ...join.wellKeys, keys.field, keys.object], keys.time);
  const question = `${log.name} has ${points} in column "${keys.time}". Which is to be shown?`;
  // A time lapse's own table is wanted whole, for its plots. It has no wells to average.
  const isOfImage = keys.object && join.wellKeys.length === 0;
  narrow(join, "time", keys.time, question, areApart || isOfImage ? ALL : undefined);
  if (sheet.distinct(keys.time, join.rows).length < 2) return;
  const effects = [
    join.wellKeys.length > 0 || !keys.object ? "their values are pooled" : [],
    keys.object && !areApart ? "an object shows its first row at every time point" : [],
  ].flat();
  const message = `${log.name} has ${points}, so ${effects.join(", and ")}. To use one, choose it under Tables, Columns.`;
  if (effects.length > 0) log.warn("csv_time_pooled", message);
}

/** Where most places come several times, finds the column that tells their rows apart, as one of runs or plates does. */
export function choosePart(join: Join, place: (string | undefined)[]): void {
  const { sheet, keys, log, rows } = join;
  const places = join.places(place);
  if (places.count * 1.5 >= rows.length || (places.count < 2 && !keys.object)) return;
  const most = largest(tally(places.codes));
  const taken = [...Object.values(keys), ...place];
  const column = sheet.names
    .slice(0, SEARCHED_COLUMNS)
    .find(
      (name) =>
        !taken.includes(name) &&
        new Set(sheet.sample(name, 2000)).size <= Math.max(most, sheet.length / places.count) &&
        sheet.distinct(name, rows).length <= most &&
        join.places([...place, name]).count === rows.length,
    );
  if (column === undefined) return;
  // Replicates are meant to be averaged, which a warning then says. Objects cannot be.
  const isReplicate =
    /^(rep(?!orter)|read(?!out))|replic|rep$/.test(keyName(column)) ||
    (sheet.sample(column).every(isNumeral) && sheet.distinct(column, rows).length > MOST_CONDITIONS);
  const what = keys.object ? "object" : keys.field ? "image" : "well";
  const question = `${log.name} has several rows for each ${what}, which differ in column "${column}". Which are to be shown?`;
  narrow(join, "part", column, question, isReplicate && !keys.object ? ALL : undefined);
}

/** `codes` place each of `rows`, which are rows of the sheet; -1 is no place. */
export function reportRepeats(join: Join, rows: Int32Array, codes: Int32Array, apart: (string | undefined)[]): void {
  const { sheet, keys, log } = join;
  const placed = where(range(rows.length), (i) => codes[i]! >= 0);
  const others = apart.flatMap((name) => {
    const column = name === undefined ? undefined : sheet.column(name).codes;
    return column ? [pick(column, rows)] : [];
  });
  const places = others.length > 0 ? combine(placed, [codes, ...others]).codes : pick(codes, placed);
  const counts = tally(places);
  if (largest(counts) < 2) return;
  const example = places.find((code) => counts[code]! > 1);
  const repeated = [...placed.filter((_, i) => places[i] === example)].map((i) => rows[i]!);
  const lines = [...new Set(repeated.map((row) => sheet.lineNumber(row)))];
  const names = [keys.plate, ...join.wellKeys, keys.field, keys.object].filter((name) => name !== undefined);
  const key = names.map((name) => sheet.cell(name, repeated[0]!)).join(" ");
  const times = repeated.length === 2 ? "twice" : `${repeated.length} times`;
  const onLines =
    lines.length > 2 ? `from line ${lines[0]} on` : `on line${lines.length > 1 ? "s" : ""} ${lines.join(" and ")}`;
  const more = counts.filter((count) => count > 1).length - 1;
  const what = keys.object ? "object" : keys.field ? "image" : join.wellKeys.length > 0 ? "well" : "place";
  const effect = keys.object ? "An object gets its first row, and a" : "A";
  const message = `${log.name} gives ${what} "${key}" ${times}, ${onLines}${more > 0 ? `, and repeats ${counted(more, `other ${what}`)}` : ""}. ${effect} heat map shows the mean or median of all the rows.`;
  log.warn("csv_rows_repeated", message);
}
