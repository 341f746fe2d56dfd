// Reads a table as people save it, and ties its rows to the wells, images or labels that exist.
import { ProblemError, toProblem } from "../../../base/problem";
import { stringColumn } from "../../../model/table-column";
import { unreadable } from "../delimited";
import { addColumn, type Frame } from "../frame";
import type { LinkedTable } from "../linked-table";
import { type ColumnCache, Table } from "../table";
import { acquisitionKey, groupByImage } from "./fields";
import { readSheetFile } from "./file";
import { Join } from "./join";
import { namedAs, wholeNumber } from "./key-names";
import { findFieldKey, findMapKey, findObjectKey, findPlateKey, findTimeKey } from "./keys";
import { SheetLog, Unanswered } from "./log";
import { addCountedIds, groupByLabels } from "./objects";
import { plateMatcher } from "./plate-names";
import { assignPlates, entriesOf, type PlatesOfRow, pathOfEntry, plateColumnsOf } from "./plates";
import type { Asking, Found, Lookup, Role, SheetOptions, SheetOutcome } from "./reading";
import { choosePart, chooseTime, reportRepeats } from "./repeats";
import { fillPreview, reportLeftOut, reportMatch } from "./summary";
import { frameOf, takeRows } from "./values";
import { answered, dropNotes, fillDown, findWellKeys } from "./well-keys";
import { type Placed, placeRows } from "./wells";

const MOST_NAMED = 20;

function rolesOf({ plate, entries, images }: SheetOptions): Role[] {
  if (plate || entries) return ["plate", "map", "well", "row", "column", "field", "object", "time"];
  return images ? ["field", "object", "time"] : ["object", "time"];
}

/** A sheet with many rows to a plate has wells that were not found. */
function isOfPlates(join: Join, isPlate: (text: string) => boolean): boolean {
  const { sheet, keys, options } = join;
  if (keys.plate === undefined || keys.plate === sheet.titleColumn) return false;
  if (answered(join, "plate") && answered(join, "well") === null) return true;
  const plates = sheet.column(keys.plate).values.slice(1);
  const isNamed = options.entries || plates.length > 1 || plates.some(isPlate);
  return Boolean(isNamed) && (keys.object !== undefined || plates.length * 1.5 >= sheet.length);
}

function findKeys(join: Join, isPlate: (text: string) => boolean): void {
  const { sheet, keys, log, options } = join;
  const onPlates = log.reading.roles.includes("well");
  if (onPlates) {
    findWellKeys(join, isPlate);
    keys.plate = findPlateKey(join);
    keys.map = keys.plate && !answered(join, "map") ? undefined : findMapKey(join);
  }
  const hasWells = join.wellKeys.length > 0;
  if (hasWells || options.images) keys.field = findFieldKey(join);
  // Without wells, the rows of a plate's sheet can only stand for whole plates.
  if (hasWells || !options.plate) keys.object = findObjectKey(join);
  if (hasWells || (onPlates ? isOfPlates(join, isPlate) : keys.field || (keys.object && options.labels?.length)))
    return;
  const wanted = onPlates
    ? '"well", or "row" and "column", or a grid with 1, 2, 3… above and A, B, C… beside it'
    : '"label" with the ids of a label image, or "image"';
  const found = sheet.names.slice(0, MOST_NAMED).join(", ");
  throw unreadable(
    log.name,
    `has no column that says what its rows describe. It needs ${wanted}; it has: ${found}. Choose its columns under Tables.`,
  );
}

/** Leaves out what is no row, or is not wanted. */
function chooseRows(join: Join): PlatesOfRow {
  const { sheet, keys, wellKeys, options } = join;
  const [time] = sheet.isOfGrids ? [] : namedAs(sheet.names, "time");
  const isPivot = fillDown(join, keys.well ?? keys.column, [keys.field, keys.object, time]);
  fillDown(join, keys.field, [keys.object], isPivot);
  fillDown(join, keys.well ? undefined : keys.row, [keys.column], isPivot);
  dropNotes(join);
  if (wellKeys.length > 0) {
    fillDown(join, keys.plate, wellKeys);
    fillDown(join, keys.map, wellKeys);
    if (time && join.variesWithin([keys.plate, ...wellKeys], time)) fillDown(join, time, wellKeys);
  }
  const platesOf = assignPlates(join);
  keys.time = findTimeKey(join);
  chooseTime(join);
  const well = [keys.plate, keys.map, ...wellKeys];
  const [numbers] = namedAs(sheet.names, "imageNumber");
  const hasFields = wellKeys.length > 0 || options.images;
  if (hasFields && !keys.field && answered(join, "field") !== null && numbers && join.variesWithin(well, numbers))
    keys.field = numbers;
  choosePart(join, [...well, keys.field, acquisitionKey(join), keys.object, keys.time]);
  return platesOf;
}

function namedPlates({ rows, options }: Join, platesOf: PlatesOfRow): string[] {
  const lists = new Set<number[]>();
  for (let i = 0, last: number[] | undefined; i < rows.length; i++) {
    const list = platesOf(rows[i]!);
    if (list !== last) lists.add(list);
    last = list;
  }
  return [...new Set([...lists].flat())].map((at) => pathOfEntry(options, at));
}

/** Rows that stand for a lone image, for the images of a collection, or for those of a list. */
function placeOnImages({ rows, options }: Join, platesOf: PlatesOfRow): Placed {
  const entries = rows.map((row) => platesOf(row)[0]!);
  const named = [...new Set(entries)];
  const codes = new Map(named.map((entry, code) => [entry, code]));
  const wells = {
    paths: named.map((at) => pathOfEntry(options, at)),
    codes: entries.map((entry) => codes.get(entry)!),
  };
  return { rows, entries, wells, reasons: new Map() };
}

/** A row that was repeated for several plates or wells says which it is. */
function addPlaces(frame: Frame, join: Join, { entries, wells }: Placed): string[] {
  const { keys, options } = join;
  const before = frame.columns.size;
  const add = (name: string, texts: () => string[], rows: Int32Array) =>
    addColumn(frame, name, { load: async () => takeRows(stringColumn([...texts(), ""]), rows) });
  if (options.entries && !keys.plate) add("plate", () => options.entries!.map(({ name }) => name), entries);
  if (join.wellKeys.length === 0) {
    const inPlate = (path: string) => (options.entries ? path.slice(path.indexOf("/") + 1) : path);
    add(
      "well",
      () => wells.paths.map(inPlate),
      wells.codes.map((code) => (code < 0 ? wells.paths.length : code)),
    );
  }
  return [...frame.columns.keys()].slice(before);
}

/** The keys, and what only numbers the rows. */
function keyColumns({ sheet, keys }: Join): string[] {
  const counts = (name: string, i: number) =>
    i === 0 &&
    /^(#|no\.?|nr\.?|index|column 1|Unnamed: 0|\.\.\.1|X)$/i.test(name) &&
    sheet.sample(name).every((cell) => wholeNumber(cell) !== undefined);
  const named = (["well", "row", "column", "plate", "imageNumber"] as const).flatMap((role) =>
    sheet.isOfGrids ? [] : namedAs(sheet.names, role),
  );
  const split = sheet.names.filter((name) => keys.well === `${name} (well)`);
  return [
    ...new Set([
      ...Object.values(keys).filter((name) => name !== undefined),
      ...named,
      ...split,
      ...sheet.names.filter(counts),
    ]),
  ];
}

async function* link(bytes: Uint8Array, options: SheetOptions, cache: ColumnCache, log: SheetLog) {
  const match = plateMatcher(entriesOf(options));
  const isPlate = (text: string) => match([text])[0]!.length === 1;
  const { sheet, delimiter } = await readSheetFile(bytes, log, options.entries && isPlate);
  const join = new Join(sheet, options, log);
  const { keys } = join;
  log.reading.columns = [...(sheet.stored?.columns.keys() ?? sheet.names)];
  fillPreview(join);
  findKeys(join, isPlate);
  const platesOf = chooseRows(join);
  fillPreview(join);

  const found = options.entries && (yield* ask({ plates: namedPlates(join, platesOf) })).plates;
  const plates = options.entries?.map(({ name }) => found?.get(name)) ?? [options.plate];
  const hasWells = join.wellKeys.length > 0 || plates.some(Boolean);
  if (hasWells && join.wellKeys.length === 0) keys.object = undefined;
  const placed = hasWells ? placeRows(join, platesOf, plates) : placeOnImages(join, platesOf);
  const { wells, rows } = placed;
  const hasLabels = keys.object !== undefined && Boolean(options.labels?.length);
  let images = !hasWells && options.entries ? wells : undefined;
  if (hasWells && (keys.field || hasLabels))
    images = groupByImage(join, placed, (yield* ask({ wells: wells.paths })).fields ?? new Map());
  else if (keys.field) images = groupByImage(join, placed, new Map([["", options.images!.map((name) => ({ name }))]]));
  const regions = hasLabels ? groupByLabels(join, placed, images ?? wells) : undefined;

  const finest = regions ?? images ?? wells;
  const matching = reportMatch(join, placed, finest);
  fillPreview(join, placed, images ?? wells);
  reportRepeats(join, rows, finest.codes, [keys.object, keys.time]);
  const keyNames = keyColumns(join);
  const frame = frameOf(sheet, rows, keyNames, delimiter, log);
  if (hasWells) keyNames.push(...addPlaces(frame, join, placed));
  const countedIds = regions?.isCount ? addCountedIds(frame, join, rows) : undefined;
  if (countedIds) keyNames.push(countedIds);
  const linked: LinkedTable = {
    table: new Table(log.name, frame, cache),
    wells: hasWells ? async () => wells : undefined,
    images: images && (async () => images),
    labels: regions && { idColumn: countedIds ?? keys.object!, regions: async () => regions },
    image: hasWells || images ? undefined : "",
  };
  const describesPlates = hasWells && join.wellKeys.length === 0;
  return {
    linked,
    keys: keyNames,
    ...matching,
    ...(describesPlates && { plateColumns: plateColumnsOf(join, platesOf) }),
  };
}

async function* ask(lookup: Lookup): Asking<Found> {
  return yield lookup;
}

/** Yields what it has to know of the source, and goes on with the answer. */
export async function* importSheet(
  bytes: Uint8Array,
  options: SheetOptions,
  cache: ColumnCache,
): Asking<SheetOutcome<{ linked: LinkedTable; keys: string[] }>> {
  const log = new SheetLog(options.name, options.answers);
  log.reading.roles = rolesOf(options);
  const common = () => ({ reading: log.reading, problems: log.problems, mayBeMap: log.mayBeMap });
  try {
    const imported = yield* link(bytes, options, cache, log);
    reportLeftOut(log);
    return { ...imported, ...common() };
  } catch (error) {
    if (error instanceof Unanswered) return { question: error.question, ...common() };
    if (error instanceof ProblemError && /^(csv|table|limit)_/.test(error.code))
      return { failure: toProblem(error, log.name), ...common() };
    throw error;
  }
}
