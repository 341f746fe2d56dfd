import { escapes, joinPath } from "../../base/path";
import { type Report, warning } from "../../base/problem";
import type { PlateInfo } from "../../model/plate";
import type { Question, TableContext } from "../../model/table";
import { cellOf } from "../../model/table-column";
import { parseId } from "../../model/table-join";
import { codePageOf } from "./code-page";
import { detectDelimiter, splitLines, textOfFile, unreadable } from "./delimited";
import { findName } from "./frame";
import type { LinkedTable } from "./linked-table";
import { type Grouping, groupByWell, groupRows, KEY_NAMES, wellColumns, wellFinder } from "./places";
import { findSheet, type Sheet } from "./sheet-layout";
import { typeSheet } from "./sheet-values";
import { type NamedEntry, plateMatcher } from "./sheets/plate-names";
import { type ColumnCache, Table } from "./table";

export interface SheetOptions extends TableContext {
  /** The file's name, for messages. */
  name: string;
  /** The image, plate or collection in the source; the root by default. */
  path?: string;
  /** The label images that rows could describe, relative to an image: "labels/nuclei". */
  labels?: string[];
  answers?: Record<string, string>;
  screen?: { entries: NamedEntry[]; plates: Map<string, PlateInfo> };
}

export interface SheetMatch {
  /** Rows whose well and image were found and whose label id is an integer. */
  matched: number;
  /** The first few that were not. */
  unmatched: { line: number; key: string }[];
}

const MOST_LISTED = 20;
const MOST_CHOICES = 1000;

/** Unwinds the import as far as `importSheet`. */
class Unanswered extends Error {
  readonly question: Question;

  constructor(question: Question) {
    super(question.message);
    this.question = question;
  }
}

function choose(options: SheetOptions, key: string, message: string, values: string[], labels = values): string {
  const answer = options.answers?.[key];
  if (answer !== undefined && values.includes(answer)) return answer;
  if (values.length === 1) return values[0]!;
  const choices = values.slice(0, MOST_CHOICES).map((value, i) => ({ value, label: labels[i]! }));
  throw new Unanswered({ key, message, choices });
}

function cellsOf({ names, lines }: Sheet, name: string): string[] {
  const at = names.indexOf(name);
  return lines.map((line) => line.cells[at] ?? "");
}

/** A screen's file often covers many plates, whose wells would all match this one. */
function keepOnePlate(sheet: Sheet, options: SheetOptions): Sheet {
  const column = findName(sheet.names, ["plate", "plateid", "platename", "barcode", "platebarcode"]);
  const cells = column && options.plate ? cellsOf(sheet, column) : [];
  const plates = [...new Set(cells)].filter(Boolean);
  if (plates.length < 2) return sheet;
  const plate = choose(options, "plate", `${options.name} covers ${plates.length} plates. Which one is open?`, plates);
  return { ...sheet, lines: sheet.lines.filter((_, row) => cells[row] === plate) };
}

function findWellKeys(sheet: Sheet, options: SheetOptions): string[] | undefined {
  if (!options.plate) return undefined;
  const find = wellFinder(options.plate);
  const matches = (names: string[]) => {
    const at = names.map((name) => sheet.names.indexOf(name));
    return sheet.lines.some((line) => find(at.map((i) => line.cells[i] ?? "")));
  };
  const single = findName(sheet.names, KEY_NAMES.well);
  const named = [single ? [single] : undefined, wellColumns(sheet.names)].filter((names) => names !== undefined);
  if (named.length > 0) return named.find(matches) ?? named[0];
  const looksLikeWell = (cell: string) => /^[a-z]{1,2}[\s/_-]?\d{1,2}$/i.test(cell);
  const likely = sheet.names.filter(
    (name) => cellsOf(sheet, name).filter(looksLikeWell).length * 2 > sheet.lines.length && matches([name]),
  );
  if (likely.some(looksLikeWell))
    throw unreadable(options.name, 'has no header. Add a first line such as "well,value".');
  return likely.length > 0 ? [choose(options, "well", "Which column names the wells?", likely)] : undefined;
}

/** The names of the known images, by the folder that holds them. */
function imagesByParent(images: string[] = []): Map<string, string[]> {
  const names = new Map<string, string[]>();
  for (const path of images) {
    const cut = path.lastIndexOf("/");
    const parent = path.slice(0, Math.max(0, cut));
    names.set(parent, [...(names.get(parent) ?? []), path.slice(cut + 1)]);
  }
  return names;
}

function groupByImage(
  table: Table,
  sheet: Sheet,
  key: string | undefined,
  wells: Grouping | undefined,
  options: SheetOptions,
) {
  const known = imagesByParent(options.images);
  if (key === undefined) {
    const fields = [...new Set([...known.values()].flat())];
    const message = `${options.name} has no column "field". Which field of each well do its labels belong to?`;
    const field = choose(options, "field", message, fields.length > 0 ? fields : ["0"]);
    return groupRows(table, [], (_, well) => joinPath(well, field), wells);
  }
  const cells = cellsOf(sheet, key).filter(Boolean);
  const couldCount = !findName([key], ["pathinwell", "imagepath"]) && cells.every((cell) => /^0*[1-9]\d*$/.test(cell));
  const message = `Column "${key}" has no 0. Are its numbers the images' names, or do they count from 1?`;
  const counts =
    couldCount && choose(options, "numbering", message, ["names", "count"], ["Names", "Counted from 1"]) === "count";
  const paths = new Set(options.images);
  const pathOf = ([text = ""]: string[], well: string) => {
    const parent = wells ? well : (options.path ?? "");
    const name = counts ? (known.get(parent)?.[Number(text) - 1] ?? String(Number(text) - 1)) : text;
    if (text === "" || escapes(name)) return undefined;
    const path = joinPath(parent, name);
    // A plate's wells are resolved lazily, so a well with no known image may still have this one.
    return paths.has(path) || (options.plate && !known.has(path.replace(/\/[^/]*$/, ""))) ? path : undefined;
  };
  return groupRows(table, [key], pathOf, wells);
}

async function linkScreen(table: Table, sheet: Sheet, { name, screen }: SheetOptions) {
  const plateKey = findName(sheet.names, ["plate", "plateid", "platename", "barcode", "platebarcode"]);
  const wellKeys = wellColumns(sheet.names);
  if (!plateKey || !wellKeys) throw unreadable(name, 'needs the columns "plate" and "well".');
  const { entries, plates } = screen!;
  const texts = [...new Set(cellsOf(sheet, plateKey))];
  const found = plateMatcher(entries, plateKey)(texts);
  const named = new Map(texts.map((text, i) => [text, found[i]!.length === 1 ? entries[found[i]![0]!]!.name : ""]));
  const finders = new Map([...new Set(plates.values())].map((plate) => [plate, wellFinder(plate)]));
  const wells = await groupRows(table, [plateKey, ...wellKeys], ([text, ...well]) => {
    const entry = named.get(text!) ?? "";
    const path = finders.get(plates.get(entry)!)?.(well);
    return path && `${entry}/${path}`;
  });
  const linked: LinkedTable = { table, wells: async () => wells };
  const match: SheetMatch = { matched: wells.codes.filter((code) => code >= 0).length, unmatched: [] };
  return { linked, match };
}

async function link(table: Table, sheet: Sheet, options: SheetOptions, report: Report) {
  const { name, path = "", plate, labels = [] } = options;
  if (options.screen) return linkScreen(table, sheet, options);
  const wellKeys = findWellKeys(sheet, options);
  const imageKey = plate || options.images ? findName(sheet.names, KEY_NAMES.image) : undefined;
  const idKey = labels.length > 0 ? findName(sheet.names, [...KEY_NAMES.label, ...(plate ? [] : ["id"])]) : undefined;
  const ids = idKey === undefined ? undefined : await table.column(idKey);
  const hasId = (row: number) => ids !== undefined && parseId(cellOf(ids, row)) !== undefined;
  // In a plate map, "label" is as likely to be a caption.
  const idColumn = sheet.lines.some((_, row) => hasId(row)) ? idKey : undefined;
  if (!wellKeys && !imageKey && (plate || !idColumn)) {
    const wanted = plate
      ? '"well", or "row" and "column", or a grid with 1, 2, 3… above and A, B, C… beside it'
      : '"label" with the ids of a label image, or "image"';
    const found = sheet.names.slice(0, MOST_LISTED).join(", ");
    throw unreadable(name, `has no column that says what its rows describe. It needs ${wanted}; it has: ${found}.`);
  }

  const wells = wellKeys && (await groupByWell(table, wellKeys, path, plate));
  const images =
    imageKey || (wells && idColumn) ? await groupByImage(table, sheet, imageKey, wells, options) : undefined;
  const linked: LinkedTable = {
    table,
    wells: wells && (async () => wells),
    images: images && (async () => images),
    image: wells || images ? undefined : path,
  };
  let finest = images ?? wells;
  if (idColumn) {
    const set = choose(options, "labels", `Which labels does ${name} describe?`, labels);
    const regions = await groupRows(table, [], (_, image) => joinPath(images ? image : path, set), images);
    linked.labels = { idColumn, regions: async () => regions };
    finest = regions;
  }

  const keys = [...(wellKeys ?? []), imageKey, idColumn].flatMap((key) => (key ? [sheet.names.indexOf(key)] : []));
  const match: SheetMatch = { matched: 0, unmatched: [] };
  for (const [row, { number, cells }] of sheet.lines.entries()) {
    if (finest!.codes[row]! >= 0 && (!idColumn || hasId(row))) match.matched++;
    else if (match.unmatched.length < MOST_LISTED)
      match.unmatched.push({ line: number, key: keys.map((i) => cells[i]).join(" ") });
  }
  const [first] = match.unmatched;
  if (first) {
    const example = `"${first.key}" on line ${first.line} is not in the open data.`;
    if (match.matched === 0) throw unreadable(name, `has no row that matches: ${example}`);
    report(
      warning("csv_rows_unmatched", name, `${match.matched} of ${table.rowCount} rows of ${name} match. ${example}`),
    );
  }
  return { linked, match };
}

/** Reads a CSV or TSV file as people save it, and ties its rows to wells, images or labels. */
export async function importSheet(bytes: Uint8Array, options: SheetOptions, cache: ColumnCache, report: Report) {
  const { name, answers } = options;
  const codePage = codePageOf(bytes, name, answers?.encoding, report);
  if (typeof codePage === "object") return { question: codePage };
  const text = textOfFile(bytes, name, codePage);
  // Excel's own hint. Its line stays, empty, so that line numbers hold.
  const hint = /^"?sep=(.)"?[,;\t]*(?=\n)/i.exec(text);
  const delimiter = hint?.[1] ?? detectDelimiter(text);
  try {
    const sheet = keepOnePlate(
      findSheet(splitLines(text.slice(hint?.[0].length ?? 0), delimiter, name), name),
      options,
    );
    const frame = typeSheet(sheet, { name, delimiter, decimal: answers?.decimal }, report);
    if ("choices" in frame) return { question: frame };
    const table = new Table(name, frame, cache);
    return await link(table, { ...sheet, names: table.names }, options, report);
  } catch (error) {
    if (error instanceof Unanswered) return { question: error.question };
    throw error;
  }
}
