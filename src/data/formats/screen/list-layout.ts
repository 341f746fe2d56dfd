// How a list is laid out: its separator, its header if it has one, and the column of its addresses.
import { hasScheme, isAbsolute, namesData, namesList } from "./addresses";
import { forEachLine, type Line, WHOLE_LINE } from "./list-text";

export interface ListLayout {
  separator: string;
  /** Its number is 0 if it is written as a comment. */
  header: Line | undefined;
  addressColumn: number;
  /** Nothing shows that the column holds addresses, so only opening one can tell. */
  isGuess: boolean;
}

/** The best first. */
const ADDRESS_HEADINGS = ["url", "uri", "path", "filepath", "zarrurl", "zarrpath", "plateurl", "platepath"];
/** These may head other things too, such as the laboratory that a plate is from. */
const LOOSE_HEADINGS = /^(address|location|source|link|file|filename|folder|directory|store|zarr)s?$|(url|uri|path)s?$/;
const NAME_HEADINGS = ["name", "plate", "barcode", "platename", "platebarcode", "assayplatebarcode", "plateid"];
const SEPARATORS = ["\t", ",", ";", "|", " "];
const SAMPLE = { characters: 512 * 1024, lines: 200, linesAboveHeader: 20 };

const simplify = (heading: string) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "")
    .replace(/^metadata/, "");

function columnsHeaded(headings: string[], wanted: string[]): number[] {
  const simple = headings.map((heading) => (/[/\\]/.test(heading) ? "" : simplify(heading)));
  return wanted.map((name) => simple.indexOf(name)).filter((column) => column >= 0);
}

/** The columns that may name an entry, the best first. */
export const nameColumns = (headings: string[]) => columnsHeaded(headings, NAME_HEADINGS);

const isPath = (cell: string) => isAbsolute(cell) || /^\.\.?[/\\]/.test(cell);
const isAddress = (cell: string) => namesData(cell) || namesList(cell) || isPath(cell);
const isHeading = (cell: string) => NAME_HEADINGS.includes(simplify(cell)) || LOOSE_HEADINGS.test(simplify(cell));

/** Whether it holds for at least half of the column's cells that are filled. */
function mostly(lines: Line[], column: number, holds: (cell: string) => boolean): boolean {
  const cells = lines.flatMap(({ cells }) => cells[column] || []);
  return cells.length > 0 && 2 * cells.filter(holds).length >= cells.length;
}

function sampleOf(text: string, separator: string): Line[] {
  const lines: Line[] = [];
  forEachLine(text, separator, (line) => lines.push(line) < SAMPLE.lines);
  return lines;
}

/** The comments above the first line, nearest first. numpy and pandas write a header there. */
function commentedHeaders(text: string, separator: string): Line[] {
  const comments = /^\s*(#.*\n+)*/.exec(text)![0].split("\n").filter(Boolean).slice(-SAMPLE.linesAboveHeader);
  const uncommented = comments.reverse().map((comment) => comment.trim().replace(/^#+ */, ""));
  return uncommented.flatMap((line) => sampleOf(line, separator)).map(({ cells }) => ({ number: 0, cells }));
}

function byHeading(text: string, separator: string, lines: Line[]): ListLayout | undefined {
  const width = lines[0]?.cells.length;
  const commented = commentedHeaders(text, separator).filter(({ cells }) => cells.length === width);
  const firstAddress = lines.findIndex(({ cells }) => cells.some(namesData));
  const above = lines.slice(0, Math.min(SAMPLE.linesAboveHeader, firstAddress < 0 ? lines.length : firstAddress));
  for (const header of [...above, ...commented]) {
    const body = lines.filter(({ number }) => number > header.number);
    const columns = columnsHeaded(header.cells, ADDRESS_HEADINGS);
    if (columns.length === 0) continue;
    // Any sentence splits at its spaces.
    if (separator === " " && !mostly(body, header.cells.length - 1, Boolean)) continue;
    const addressColumn =
      columns.find((column) => mostly(body, column, namesData)) ??
      columns.find((column) => mostly(body, column, Boolean)) ??
      columns[0]!;
    // A plate map may link each well to a catalogue.
    const isOfWells = columnsHeaded(header.cells, ["well", "wellposition"]).length > 0;
    const isGuess = isOfWells && !mostly(body, addressColumn, namesData);
    return { separator, header, addressColumn, isGuess };
  }
  return undefined;
}

/** Whether the separator has cut an address in two, as the comma in "https://host/a,b.zarr". */
const cutsAddress = ({ cells }: Line, column: number) =>
  !isPath(cells[column] ?? "") && cells.slice(0, column).some((cell) => isPath(cell) && !namesData(cell));

function byContents(separator: string, lines: Line[]): ListLayout | undefined {
  const [first, ...rest] = lines;
  if (!first) return undefined;
  const isSplit = 2 * lines.filter(({ cells }) => cells.length > 1).length > lines.length;
  if (separator !== WHOLE_LINE && !isSplit) return undefined;
  const columns = [...(rest[0] ?? first).cells.keys()];
  const withHeader = (column: number) => !isAddress(first.cells[column] ?? "") && rest.length > 0;
  const bodyOf = (column: number) => (withHeader(column) ? rest : lines);
  const mayHold = (column: number) => !withHeader(column) || LOOSE_HEADINGS.test(simplify(first.cells[column] ?? ""));
  const addressColumn =
    columns.find((column) => mostly(bodyOf(column), column, namesData)) ??
    columns.find((column) => mayHold(column) && mostly(bodyOf(column), column, isAddress));
  if (addressColumn === undefined) return undefined;
  if (separator !== "\t" && lines.some((line) => cutsAddress(line, addressColumn))) return undefined;
  // Names of folders have spaces, and "|zip:" is a step of an address.
  if (separator === " " && !(addressColumn > 0 && mostly(bodyOf(addressColumn), addressColumn, hasScheme)))
    return undefined;
  if (separator === "|" && mostly(lines, 1, (cell) => /^(zarr[23]?|n5|auto|zip):/i.test(cell))) return undefined;
  if (separator === WHOLE_LINE && first.cells[0]!.includes("\t")) return undefined;
  // A first plate whose folder has no ending, or whose address is missing, is no header.
  const readsAsHeader = first.cells.some(isHeading) || first.cells.every((cell) => /^[^\d/\\]+$/.test(cell));
  const isHeader = withHeader(addressColumn) && Boolean(first.cells[addressColumn]) && readsAsHeader;
  return { separator, header: isHeader ? first : undefined, addressColumn, isGuess: false };
}

/** Folders without an ending, alone or after their names. */
function byGuess(separator: string, lines: Line[]): ListLayout | undefined {
  const first = lines[0];
  if (!first || separator === " " || (separator !== WHOLE_LINE && first.cells.length < 2)) return undefined;
  const header = first.cells.some(isHeading) ? first : undefined;
  const headed = header?.cells.findIndex((cell) => LOOSE_HEADINGS.test(simplify(cell))) ?? -1;
  if (headed < 0 && first.cells.length > 2) return undefined;
  return { separator, header, addressColumn: headed < 0 ? first.cells.length - 1 : headed, isGuess: true };
}

/** Undefined if no column can hold addresses. */
export function layoutOf(whole: string): ListLayout | undefined {
  const text = whole.slice(0, SAMPLE.characters);
  const readings = [...SEPARATORS, WHOLE_LINE].map((separator) => ({ separator, lines: sampleOf(text, separator) }));
  const headed = readings.flatMap(({ separator, lines }) => byHeading(text, separator, lines) ?? []);
  const widthOf = ({ separator, header }: ListLayout) =>
    // A lone heading leaves commas to the addresses. A space is the last resort: "File Path" is one heading.
    separator === WHOLE_LINE ? 1.5 : separator === " " ? Math.min(1.2, header!.cells.length) : header!.cells.length;
  const [widest] = headed.sort((a, b) => widthOf(b) - widthOf(a));
  const found = readings.flatMap(({ separator, lines }) => byContents(separator, lines) ?? [])[0];
  // "Image URL,batch" has no listed heading, though its words do.
  const isSpaced = widest?.separator === " " && !widest.header!.cells.some((cell) => /[\t,;|]/.test(cell));
  if (widest && (widest.separator !== " " || (isSpaced && !/^\S+ (url|uri|path)$/i.test(looseHeading(widest)))))
    return widest;
  if (found) return found;
  const isSplit = readings.some(({ separator, lines }) => separator !== " " && (lines[0]?.cells.length ?? 0) > 1);
  const guessed = readings.filter(({ separator }) => !isSplit || separator !== WHOLE_LINE);
  return guessed.flatMap(({ separator, lines }) => byGuess(separator, lines) ?? [])[0];
}

/** The header as one heading, unless its first word names a column of its own. */
function looseHeading({ header }: ListLayout): string {
  return nameColumns(header!.cells).length > 0 ? "" : header!.cells.join(" ");
}
