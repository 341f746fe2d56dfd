// The lines of a list that give an address, with what else they say.
import { unwrapAddress } from "../../../base/address";
import { LIMITS } from "../../../base/limits";
import { ProblemError, type Report, warning } from "../../../base/problem";
import { dataAddress } from "./addresses";
import { type ListLayout, layoutOf, nameColumns } from "./list-layout";
import { forEachLine, invalidList, type Line } from "./list-text";

export interface ListedLine {
  number: number;
  address: string;
  /** Empty if the list gives none. */
  name: string;
  cells: Record<string, string>;
}

export interface ParsedList {
  columns: string[];
  lines: ListedLine[];
  /** Only opening one of the addresses can tell whether they are any. */
  isGuess: boolean;
}

const MOST_NAMED = 5;
/** No server or disk takes a longer one. */
const LONGEST_ADDRESS = 8192;
/** How R, pandas and Excel write a missing value. */
const MISSING = /^(NA|NaN|nan|None|null|NULL|#N\/A|N\/A|-)?$/;

export function someOf(items: (string | number)[]): string {
  const more = items.length - MOST_NAMED;
  return items.slice(0, MOST_NAMED).join(", ") + (more > 0 ? ` and ${more.toLocaleString("en")} more` : "");
}

export class TooManyEntries extends ProblemError {}

export function tooManyEntries(name: string): ProblemError {
  const message = `${name} has more than ${LIMITS.screenEntries.toLocaleString("en")} plates or images, which is the limit of a screen. Split it, for example into a list for each batch.`;
  return new TooManyEntries("limit_exceeded", name, message);
}

export function noAddresses(name: string): ProblemError {
  const advice =
    'A list has one address to a line, or a column named "url" or "path". If this is a plate map or results, open the plates first, and then drop it on them.';
  return new ProblemError("list_without_addresses", name, `${name} lists no plates or images. ${advice}`);
}

/** Distinct, and none empty. Without a header, names are in the first column, or follow the address if they all differ. */
function headingsOf({ header, addressColumn }: ListLayout, lines: Line[]): string[] {
  const width = Math.max(...lines.map(({ cells }) => cells.length));
  const secondsDiffer = new Set(lines.map(({ cells }) => cells[1])).size === lines.length;
  const nameColumn = addressColumn > 0 ? 0 : secondsDiffer ? 1 : undefined;
  const taken = new Set<string>();
  return Array.from({ length: header?.cells.length ?? width }, (_, column) => {
    const unheaded = column === nameColumn ? "name" : "";
    const stated = (header ? header.cells[column] : unheaded) || `column ${column + 1}`;
    const heading = taken.has(stated) ? `${stated} (column ${column + 1})` : stated;
    taken.add(heading);
    return heading;
  });
}

export function parseList(whole: string, name: string, report: Report): ParsedList {
  // Excel's note of the separator.
  const text = whole.replace(/^"?sep=."?[,;\t]*(?=\n)/i, "");
  const layout = layoutOf(text);
  if (!layout) throw noAddresses(name);
  const { separator, header, addressColumn, isGuess } = layout;
  const listed: (Line & { address: string })[] = [];
  const unaddressed: number[] = [];
  forEachLine(text, separator, (line, isWhole) => {
    const { number, cells } = line;
    if (!isWhole) {
      throw isGuess ? noAddresses(name) : invalidList(name, `has a stray quotation mark on line ${number}. Mend it.`);
    }
    // Lists that were joined with `cat` repeat their header.
    if (header && cells[addressColumn] === header.cells[addressColumn]) return true;
    const address = dataAddress(unwrapAddress(cells[addressColumn] ?? ""));
    if (number < (header?.number ?? 0) || MISSING.test(address) || address.length > LONGEST_ADDRESS)
      unaddressed.push(number);
    else listed.push({ ...line, address });
    return listed.length <= LIMITS.screenEntries;
  });
  if (listed.length === 0) throw noAddresses(name);
  // Whoever finds that the guess is right then refuses the list for its length.
  if (listed.length > LIMITS.screenEntries && !isGuess) throw tooManyEntries(name);

  const headings = headingsOf(layout, listed);
  if (headings.length * listed.length > LIMITS.listCells) {
    const message = `${name} has more than ${LIMITS.listCells.toLocaleString("en")} cells, which is the limit of a list. Keep measurements in a sheet of their own.`;
    throw new ProblemError("limit_exceeded", name, message);
  }
  const tell = (code: string, numbers: number[], what: string) => {
    const lines = `${numbers.length > 1 ? "lines" : "line"} ${someOf(numbers)}`;
    if (numbers.length > 0) report(warning(code, name, `${name}, ${lines}: ${what}`));
  };
  tell("list_line_left_out", unaddressed, "left out, since there is no address.");
  tell(
    "list_line_too_long",
    listed.filter(({ cells }) => cells.slice(headings.length).some(Boolean)).map(({ number }) => number),
    "there are more cells than headings, so some may be under the wrong one. Put a cell that holds the separator in quotes.",
  );
  const isFilled = (column: number) => header?.cells[column] || listed.some(({ cells }) => cells[column]);
  const kept = [...headings.keys()].filter((column) => column !== addressColumn && isFilled(column));
  const naming = nameColumns(headings).filter((column) => column !== addressColumn);
  return {
    isGuess,
    columns: kept.map((column) => headings[column]!),
    lines: listed.map(({ number, address, cells }) => ({
      number,
      address,
      name: naming.map((column) => cells[column]).find(Boolean) ?? "",
      cells: Object.fromEntries(kept.map((column) => [headings[column]!, cells[column] ?? ""])),
    })),
  };
}
