// Says which plates each row is for: by a column of plates, by a map that plates share, or by asking.
import { ProblemError } from "../../../base/problem";
import { simplifyName } from "../frame";
import type { Join } from "./join";
import { mentionsMap } from "./key-names";
import { choicesOf, counted, some } from "./log";
import { type NamedEntry, plateMatcher, platesInFileName } from "./plate-names";
import type { PlateColumn, SheetOptions } from "./reading";
import { answered, SEARCHED_COLUMNS } from "./well-keys";

/** The entries that a row describes, by their places in the list. */
export type PlatesOfRow = (row: number) => number[];

export const EVERY_PLATE = "*";

/** A lone plate is a screen of one, whose entry has several names and adds nothing to paths. */
export function entriesOf({ entries, plate, plateNames = [] }: SheetOptions): NamedEntry[] {
  const [name = "", folder = name, barcode = ""] = new Set([plate?.name ?? [], plateNames].flat());
  return entries ?? [{ name, folder, cells: { barcode } }];
}

export const pathOfEntry = ({ entries }: SheetOptions, at: number) => entries?.[at]?.name ?? "";

const mapName = (text: string) =>
  text
    .trim()
    .toLowerCase()
    .replace(/^.*[/\\]|(\.(csv|tsv|txt|tab|xlsx|parquet))?(\.gz)?$/g, "")
    .replace(/[\s_-]+/g, "_");

/** "Plate 1" in a file says nothing against a plate called "screen-2024", and nothing speaks against "plate.zarr". */
function isEvidentlyAnother(value: string, own: string[]): boolean {
  const names = own.filter(
    (name) => !/^(plate|data|dataset|images?|hcs|files|store|)$/i.test(name.replace(/\..*/, "")),
  );
  const words = (text: string) =>
    ` ${(text.toLowerCase().match(/\d+|\p{L}+/gu) ?? []).join(" ").replace(/\b0+(?=\d)/g, "")} `;
  const isOrdinal = (text: string) => /^(p|plate)?[\s_-]*\d{1,3}$/i.test(text.replace(/(\.ome)?\.zarr$/i, ""));
  const ordinals = names.filter(isOrdinal);
  if (isOrdinal(value))
    return ordinals.length > 0 && !ordinals.some((name) => words(name).endsWith(words(value.replace(/\D/g, ""))));
  return (
    names.length > 0 && !names.some((name) => words(name).includes(words(value)) || words(value).includes(words(name)))
  );
}

/** A screen's file often covers many plates, whose wells would all match this one. */
function keepOpenPlate(join: Join, column: string): void {
  const { sheet, log, options } = join;
  const plates = sheet.distinct(column, join.rows);
  const [entry] = entriesOf(options) as [NamedEntry];
  const found = plateMatcher([entry], column)(plates);
  const own = plates.filter((_, i) => found[i]!.length > 0);
  if (plates.length === 1 && own.length === 0 && isEvidentlyAnother(plates[0]!, [entry.name, entry.folder])) {
    const message = `${log.name} is about plate "${plates[0]}", but the open plate is "${entry.name}". Its rows are shown all the same; check that it is the right file.`;
    log.warn("csv_other_plate", message);
  }
  if (plates.length < 2) return;
  const choices = choicesOf([...own, ...plates.filter((plate) => !own.includes(plate))]);
  // A list of plates has no wells that could be put on the wrong one.
  const evident = join.wellKeys.length === 0 && own.length === 1 ? own[0] : undefined;
  const hint = own.length === 1 ? ` By its name it is "${own[0]}".` : "";
  const message = `${log.name} covers ${counted(plates.length, "plate")}. Which one is open?${hint}`;
  const chosen = log.choose("plate", message, choices, evident);
  const { values, codes } = sheet.column(column);
  join.drop((row) => (values[codes[row]!] === chosen ? undefined : codes[row] === 0 ? "noPlate" : "otherPlate"));
}

function byPlateColumn(join: Join, column: string): PlatesOfRow | undefined {
  const { values, codes } = join.sheet.column(column);
  const found = plateMatcher(join.options.entries!, column)(values.slice(1));
  if (found.every((entries) => entries.length === 0)) return undefined;
  join.drop((row) => {
    const count = found[codes[row]! - 1]?.length;
    return count === 1 ? undefined : count === undefined ? "noPlate" : count === 0 ? "otherPlate" : "severalPlates";
  });
  return (row) => found[codes[row]! - 1]!;
}

/** The columns that may name each plate's map: those of other sheets, and then the list's own. */
function assignments({ entries = [], plateColumns = [] }: SheetOptions): PlateColumn[] {
  const listed = [...new Set(entries.flatMap(({ cells }) => Object.keys(cells)))].map((column) => ({
    column,
    values: new Map(entries.map(({ name, cells }) => [name, cells[column] ?? ""])),
    texts: entries.map(({ cells }) => cells[column] ?? ""),
  }));
  return [...plateColumns, ...listed];
}

/** For each of some maps, the entries that use it. Several barcode sheets may each cover a batch. */
function usersOf(join: Join, maps: string[], columns: PlateColumn[]): number[][] | undefined {
  const wanted = new Map(maps.map((map, i) => [mapName(map), i]));
  wanted.delete("");
  const naming = columns.filter(({ texts }) => texts.some((value) => wanted.has(mapName(value))));
  if (naming.length === 0) return undefined;
  const users = maps.map((): number[] => []);
  const disputed: string[] = [];
  for (const [at, { name }] of entriesOf(join.options).entries()) {
    const named = new Set(
      naming.flatMap(({ values }) => mapName(values.get(pathOfEntry(join.options, at)) ?? "") || []),
    );
    if (named.size > 1) disputed.push(name);
    else users[wanted.get([...named][0]!)!]?.push(at);
  }
  if (disputed.length > 0)
    join.log.warn(
      "csv_map_disputed",
      `${join.log.name} is not applied to ${some(disputed)}, for which different maps are named.`,
    );
  return maps.map((map) => users[wanted.get(mapName(map))!] ?? []);
}

function bySharedMap(join: Join): PlatesOfRow | undefined {
  const { sheet, keys, log, options } = join;
  const all = assignments(options);
  const ofMaps = all.filter(({ column }) => mentionsMap(column));
  const alike = (name: string) => all.filter(({ column }) => simplifyName(column) === simplifyName(name));
  const refuse = (maps: string[]) => {
    const whose = options.entries ? "no plate here uses" : "the open plate does not use";
    return new ProblemError("csv_other_plate", log.name, `${log.name} holds the map ${some(maps)}, which ${whose}.`);
  };
  // Maps under any heading: the same as in the list of plates, or one that tells a well's rows apart.
  const repeating = (name: string) => !join.wellKeys.includes(name) && join.variesWithin(join.wellKeys, name);
  const headed = sheet.names.slice(0, SEARCHED_COLUMNS).filter((name) => alike(name).length > 0 && repeating(name));
  for (const name of answered(join, "map") === null ? [] : [keys.map, keys.plate, ...headed]) {
    if (name === undefined) continue;
    const { values, codes } = sheet.column(name);
    const likely = [alike(name), ofMaps, name === keys.map ? all : []];
    const users = likely.reduce<number[][] | undefined>(
      (found, columns) => found ?? usersOf(join, values, columns),
      undefined,
    );
    if (!users) continue;
    if (users.every((entries) => entries.length === 0)) throw refuse(values.slice(1));
    keys.map = name;
    keys.plate = undefined;
    join.drop((row) => (users[codes[row]!]!.length > 0 ? undefined : "otherPlate"));
    return (row) => users[codes[row]!]!;
  }
  if (keys.plate) return undefined;
  const [users] = usersOf(join, [log.name], ofMaps) ?? usersOf(join, [log.name], all) ?? [];
  if (users?.length === 0) throw refuse([log.name]);
  if (users) return () => users;
  // The plates' maps are known, and this is none of them.
  const isNamed = ofMaps.some(({ column }) => /plate/i.test(column)) && /plate/i.test(keys.map ?? "");
  if (isNamed && !log.answers.plates) throw refuse(sheet.distinct(keys.map!, join.rows));
  return undefined;
}

function byAnswer(join: Join): PlatesOfRow {
  const { sheet, keys, log, options } = join;
  const hint = "To give plates different maps, add a sheet that names each plate's map.";
  if (keys.map && (answered(join, "map") || join.variesWithin(join.wellKeys, keys.map))) {
    const maps = sheet.distinct(keys.map, join.rows);
    const message = `${log.name} holds ${counted(maps.length, "plate map")}. Which one is to be used? ${hint}`;
    join.keepOnly(keys.map, log.choose("map", message, choicesOf(maps)), "otherPlate");
  } else if (keys.map && sheet.distinct(keys.map, join.rows).length > 1) keys.map = undefined;
  const names = entriesOf(options).map(({ name }) => name);
  const every = [...names.keys()];
  if (names.length === 1) return () => every;
  const [byFile = []] = plateMatcher(options.entries!)([log.name.replace(/\.[a-z]+(\.gz)?$/i, "")]);
  const inName = platesInFileName(options.entries!, log.name);
  const first = [...inName, ...byFile.map((at) => names[at]!)];
  const choices = [...choicesOf([...new Set([...first, ...names])]), { value: EVERY_PLATE, label: "Every plate" }];
  const evident = inName.length === 1 ? inName[0] : undefined;
  const chosen = log.choose("plates", `${log.name} names no plate. Which does it describe? ${hint}`, choices, evident);
  if (chosen !== log.answers.plates) {
    const doubt = `${log.name} is taken to describe plate "${chosen}" only, by the file's name. To change that, see Tables, Columns.`;
    log.warn("csv_column_assumed", doubt);
  }
  const entries = chosen === EVERY_PLATE ? every : [names.indexOf(chosen)];
  return () => entries;
}

/** Leaves out the rows of other plates. */
export function assignPlates(join: Join): PlatesOfRow {
  const { sheet, keys, log, options } = join;
  const only = [0];
  if (!options.entries && !options.plate) return () => only;
  if (keys.plate && !options.entries) {
    keepOpenPlate(join, keys.plate);
    return () => only;
  }
  const named = keys.plate === undefined ? undefined : byPlateColumn(join, keys.plate);
  if (named) return named;
  log.mayBeMap = true;
  const shared = join.wellKeys.length > 0 ? bySharedMap(join) : undefined;
  if (shared) return shared;
  if (keys.plate === undefined || (keys.plate === sheet.titleColumn && sheet.column(keys.plate).values.length === 2))
    return byAnswer(join);
  const plates = some(sheet.distinct(keys.plate, join.rows));
  const known = some(options.entries!.map(({ name }) => name));
  const message = `${log.name} has no row that matches: its column "${keys.plate}" names ${plates}, and the screen's plates are ${known}.`;
  throw new ProblemError("csv_invalid", log.name, message);
}

/** What a sheet with a row for each plate says of them. A plate that is given two values has none. */
export function plateColumnsOf(join: Join, platesOf: PlatesOfRow): PlateColumn[] {
  const { sheet, keys, options } = join;
  const names = sheet.names.slice(0, SEARCHED_COLUMNS).filter((name) => name !== keys.plate);
  return names.map((column) => {
    const values = new Map<string, string>();
    for (const row of join.rows) {
      const value = sheet.cell(column, row);
      for (const name of platesOf(row).map((at) => pathOfEntry(options, at)))
        values.set(name, (values.get(name) ?? value) === value ? value : "");
    }
    return { column, values, texts: sheet.column(column).values };
  });
}
