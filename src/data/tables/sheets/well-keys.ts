// Finds the columns that name wells, and the lines that are no rows.
import { unreadable } from "../delimited";
import { encode, where } from "./codes";
import { isNumeral } from "./header";
import type { Join } from "./join";
import { letterIndex, looksLikeWell, mentionsMap, mentionsPlate, namedAs, roleOfName, wholeNumber } from "./key-names";
import { choicesOf } from "./log";
import { ROLE_ANSWERS, type Role } from "./reading";
import { likeliestUnnamedWells, likeliestWellColumn } from "./rival-keys";
import { areWellLists, isFileName, partsOfFileNames, wellListOf } from "./well-texts";

/** Keys are sought by their contents among this many columns. */
export const SEARCHED_COLUMNS = 200;

const WELL = String.raw`(?<well>[a-z]{1,2}[\s/_-]*\d{1,2}|r\d+c\d+)`;
const PLATE = String.raw`(?<plate>.+)[\s_:./-]+`;
const FIELD = String.raw`(?:[\s_(.-]*(?:fld|field|fov|site|s|f)[\s_]*|[/_-])(?<field>\d+)\)?`;
const PATH = "(?:(?<plate>.+)/)?(?<well>[^/]{1,3}/[^/]{1,3})/(?<field>[^/]+)";
/** "B/3/0"; then "A01_s1", "A - 1(fld 1)" and "r01c01f01"; then "P1_A01" and "Well A1". */
const COMPOSITES = [PATH, `(?:${PLATE})?${WELL}${FIELD}`, PLATE + WELL].map((form) => new RegExp(`^${form}$`, "i"));

/** The column that the user gave a role. Null if they said that none has it. */
export function answered({ log, sheet }: Join, role: Role): string | null | undefined {
  const name = log.answers[ROLE_ANSWERS[role]];
  return name === "" ? null : name !== undefined && sheet.has(name) ? name : undefined;
}

export const shareOf = (cells: string[], test: (cell: string, at: number) => unknown) =>
  cells.filter(test).length / (cells.length || 1);

/** Splits a column that names the well together with its plate or field. Says whether it is one. */
function splitComposite(join: Join, name: string, isPlate: (text: string) => boolean): boolean {
  const { sheet } = join;
  const sample = sheet.sample(name);
  const fitting = COMPOSITES.filter((form) => shareOf(sample, (cell) => cell.length < 200 && form.test(cell)) > 0.8);
  // "P1_F01" could be field 1 of well P1.
  const form = fitting.find((one) => sample.some((cell) => isPlate(one.exec(cell)?.groups?.plate ?? ""))) ?? fitting[0];
  if (!form) return splitFileNames(join, name, isPlate);
  const parts = sheet.column(name).values.map((value) => (value.length < 200 && form.exec(value)?.groups) || {});
  setParts(join, name, parts);
  return true;
}

function splitFileNames(join: Join, name: string, isPlate: (text: string) => boolean): boolean {
  const { sheet } = join;
  if (shareOf(sheet.sample(name), isFileName) <= 0.5) return false;
  const parts = partsOfFileNames(sheet.column(name).values, isPlate);
  const wells = parts.flatMap(({ well }) => well ?? []);
  // A word that all the names share is as likely to be an experiment's.
  if (wells.length * 2 < parts.length - 1 || new Set(wells).size < 2) return false;
  if (partsOfFileNames([name], isPlate)[0]!.well)
    throw unreadable(join.log.name, 'has no heading over its file names. Put one such as "file" in its first line.');
  const hasOwn = (role: Role) => namedAs(sheet.names, role).length > 0;
  const hasFields =
    !hasOwn("field") && (hasOwn("object") || new Set(parts.flatMap(({ field }) => field || [])).size > 1);
  setParts(join, name, hasFields ? parts : parts.map((part) => ({ ...part, field: "" })));
  return true;
}

/** Makes a key of each role that a column's texts give. `parts` are by its codes. */
function setParts(join: Join, name: string, parts: Record<string, string>[]): void {
  const { sheet, keys } = join;
  const { codes } = sheet.column(name);
  for (const role of ["plate", "well", "field"] as const) {
    const part = encode(codes.length, (row) => parts[codes[row]!]![role] ?? "");
    if (part.values.every((value) => /^(well\W*)?$/i.test(value))) continue;
    keys[role] = `${name} (${role})`;
    sheet.set(keys[role], part);
    join.log.reading.columns.push(keys[role]);
  }
}

/** Sets `well`, or `row` and `column`. */
export function findWellKeys(join: Join, isPlate: (text: string) => boolean): void {
  const { sheet, keys, log } = join;
  const find = join.findWell;
  const isWell = (cell: string) => (find ? find([cell]) !== undefined : looksLikeWell(cell));
  const hasWells = (name: string) =>
    sheet.column(name).values.some(isWell) || areWellLists(sheet.sample(name), isPlate);
  const [well, row, column] = (["well", "row", "column"] as const).map((role) => answered(join, role));
  if (well) {
    if (hasWells(well) || !splitComposite(join, well, isPlate)) keys.well = well;
    return;
  }
  const named = well === null || (row && column) ? [] : namedAs(sheet.names, "well");
  const isAxis = (name: string) =>
    shareOf(sheet.sample(name), (cell) => letterIndex(cell) ?? wholeNumber(cell) !== undefined);
  const axis = (role: Role) =>
    namedAs(sheet.names, role).sort((a, b) => Math.round(isAxis(b)) - Math.round(isAxis(a)))[0];
  const [first, ...rivals] = named.filter(hasWells);
  if (first) {
    const axes = row === null || column === null ? [] : [axis("row") ?? [], axis("column") ?? []].flat();
    keys.well = likeliestWellColumn(join, [first, ...rivals], axes);
    if (keys.well) return;
  }
  keys.row = row === undefined ? axis("row") : (row ?? undefined);
  keys.column = column === undefined ? axis("column") : (column ?? undefined);
  if ((keys.row && keys.column) || well === null) return;
  keys.row = keys.column = undefined;
  if (named.some((name) => splitComposite(join, name, isPlate))) return;

  // In a list of plates, "B1" is a batch.
  const hasOwnPlate = (name: string) => sheet.length > 1 && sheet.column(name).values.length > sheet.length;
  if (named.length === 0 && namedAs(sheet.names, "plate").some(hasOwnPlate)) return;
  const others = sheet.names
    .slice(0, SEARCHED_COLUMNS)
    .filter((name) => roleOfName(name) !== "plate" && !mentionsMap(name));
  // Wells that are not on this plate are still wells. A passage "P1" must not take their place.
  const misplaced = named.find((name) => shareOf(sheet.sample(name), looksLikeWell) > 0.5);
  const alike = others.filter(
    (name) => !misplaced && shareOf(sheet.sample(name), looksLikeWell) > 0.5 && hasWells(name),
  );
  if (alike.some(looksLikeWell)) throw unreadable(log.name, 'has no header. Add a first line such as "well,value".');
  // "P1" is a plate, and also a well.
  const isOfPlates = (name: string) => {
    const values = sheet.column(name).values.slice(1);
    const letters = new Set(values.map((value) => value.replace(/\d.*/, "").toLowerCase()));
    return letters.size === 1 && (values.some(isPlate) || (mentionsPlate(name) && !/well|pos/i.test(name)));
  };
  const likely = alike.filter((name) => !isOfPlates(name));
  if (likely.length > 0)
    keys.well = log.choose(
      "well",
      "Which column names the wells?",
      choicesOf(likely),
      likeliestUnnamedWells(join, likely),
    );
  else keys.well = misplaced;
  if (keys.well) return;

  const composite = others.find(
    (name) =>
      (roleOfName(name) ?? "field") === "field" && !alike.includes(name) && hasCompositeWells(join, name, isWell),
  );
  const split =
    composite && splitComposite(join, composite, isPlate)
      ? composite
      : others.find((name) => splitFileNames(join, name, isPlate));
  if (split) {
    if (split !== composite || !roleOfName(split))
      log.warn("csv_column_assumed", `The wells of ${log.name} are taken from the texts in column "${split}".`);
    return;
  }
  const letters = others.find((name, i) => {
    const next = sheet.sample(others[i + 1] ?? "");
    const own = sheet.sample(name);
    const isColumn = (cell: string) => wholeNumber(cell)! <= 72;
    return shareOf(own, letterIndex) === 1 && shareOf(next, isColumn) === 1 && own.some((cell) => /^[ab]$/i.test(cell));
  });
  if (letters && named.length === 0 && row !== null && column !== null) {
    keys.row = letters;
    keys.column = others[others.indexOf(letters) + 1];
    log.warn(
      "csv_column_assumed",
      `"${keys.row}" and "${keys.column}" are taken as the rows and columns of ${log.name}.`,
    );
  } else keys.well = named[0];
}

/** Plates are often named like "Screen_P1", so a column of wells has to have several letters or be called so. */
function hasCompositeWells({ sheet }: Join, name: string, isWell: (cell: string) => boolean): boolean {
  const sample = sheet.sample(name).filter((cell) => cell.length < 200);
  return COMPOSITES.some((form) => {
    const wells = sample.map((cell) => form.exec(cell)?.groups?.well ?? "");
    const letters = new Set(wells.map((well) => well.replace(/\d+$/, "")));
    return shareOf(wells, isWell) > 0.8 && (letters.size > 1 || /well|path|image/i.test(name));
  });
}

/**
 * Merged cells and pivot tables give a key on its first row only. A key that stands on two rows running is not merged,
 * and then an empty cell is a missing one, unless the sheet `isPivot` by another key. Says whether it was merged.
 */
export function fillDown(
  join: Join,
  name: string | undefined,
  needs: (string | undefined)[],
  isPivot = false,
): boolean {
  if (name === undefined || join.sheet.stored) return false;
  const { sheet, rows } = join;
  const { codes } = sheet.column(name);
  if (!isPivot && where(rows, (row) => codes[row] === 0).length * 3 < rows.length) return false;
  const finer = needs.flatMap((other) => (other === undefined ? [] : [sheet.column(other).codes]));
  if (
    !isPivot &&
    rows.some((row, i) => codes[row] !== 0 && i > 0 && codes[row] === codes[rows[i - 1]!] && row === rows[i - 1]! + 1)
  )
    return false;
  let last = 0;
  for (const row of rows) {
    if (codes[row] === 0 && finer.some((other) => other[row] !== 0)) codes[row] = last;
    last = codes[row] || last;
  }
  return true;
}

/** Leaves out units, totals and remarks: lines that have nothing like a well, or no key and no number. */
export function dropNotes(join: Join): void {
  const { sheet, keys, wellKeys, options } = join;
  const find = join.findWell;
  const tests = wellKeys.map((name) => {
    const { values, codes } = sheet.column(name);
    const isPart = (cell: string) => letterIndex(cell) !== undefined || wholeNumber(cell) !== undefined;
    const isKey = keys.well
      ? (cell: string) => looksLikeWell(cell) || find?.([cell]) !== undefined || wellListOf(cell) !== undefined
      : isPart;
    const passes = values.map((value) => value !== "" && isKey(value));
    // A plate may name its wells in any way.
    const isUsual = passes.includes(true);
    const named = new Set(keys.well ? [] : [...(options.plate?.rows ?? []), ...(options.plate?.columns ?? [])]);
    const kept = values.map((value, code) => passes[code] || named.has(value) || (!isUsual && code > 0));
    return (row: number) => kept[codes[row]!];
  });
  const key = keys.object ?? keys.field ?? keys.plate;
  const isRow = (row: number) => {
    if (tests.length > 0) return tests[0]!(row) && tests.at(-1)!(row);
    const cell = key === undefined ? "" : sheet.cell(key, row);
    if (keys.object && /\d/.test(cell)) return true;
    const { cells } = sheet.line(row);
    if (keys.object) return cell !== "" && cells.some(isNumeral);
    return cell !== "" && (sheet.names.length < 2 || cells.filter(Boolean).length > 1 || !cell.includes(" "));
  };
  join.drop((row) => (isRow(row) ? undefined : "note"));
}
