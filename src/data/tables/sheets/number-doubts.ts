// Texts that parse as numbers, and may not be the numbers that they parse as.
import { type DecimalMark, parseNumeral } from "../numerals";

const wordsOf = (heading: string) => heading.replace(/(?<=[a-z])(?=[A-Z])/g, " ").replace(/_/g, " ");
const IDENTIFIER = /\b(id|identifier|cat|catalog(ue)?|lot|version|(sub)?clone|sku|barcode|accession)\b/i;
const QUANTITY =
  /dos(e|age)|conc|count|cells|densit|dilut|tit(er|re)|area|intensit|mean|volume|time|ratio|\b(moi|[cp]fu|vg|od|[mnuµ][mlg])\b/i;

/** A cell that shows a column of numerals to hold identifiers: the clone "2E12", or version "1.10" beside "1.1". */
export function identifierAmong(cells: string[], heading: string): string | undefined {
  const words = wordsOf(heading);
  if (QUANTITY.test(words)) return undefined;
  if (IDENTIFIER.test(words)) return cells.find((cell) => /^\d+(e\d+|\.\d*[1-9]0+)$/i.test(cell));
  const isAll = (form: RegExp) => cells.every((cell) => form.test(cell) || !/\d/.test(cell));
  // Programs write an exponent with its sign.
  if (isAll(/^\d+E\d+$/)) return cells.find((cell) => /\d/.test(cell));
  if (!isAll(/^[1-9]\d*\.(0|[1-9]\d?)$/)) return undefined;
  const known = new Set(cells);
  return cells.find((cell) => /\.\d0$/.test(cell) && known.has(cell.slice(0, -1)));
}

/** A cell that is written unlike the rest of its column, and what to say of it. */
export function oddNumeral(cells: string[], mark: DecimalMark): { at: number; doubt: string } | undefined {
  const sizeOf = (cell: string) => Math.abs(Number(parseNumeral(cell, mark)));
  const grouped = mark === "." ? /^[+-]?[1-9]\d{0,2},\d{3}$/ : /^[+-]?[1-9]\d{0,2}\.\d{3}$/;
  const at = cells.findIndex((cell) => grouped.test(cell));
  if (at < 0) return undefined;
  // Thousands among hundreds are no surprise.
  const others = cells.filter((cell) => !grouped.test(cell));
  const fraction = others.find((cell) => cell.includes(mark) && sizeOf(cell) >= 0);
  if (!fraction || others.some((cell) => sizeOf(cell) >= 100)) return undefined;
  return { at, doubt: `is read as ${parseNumeral(cells[at]!, mark)}, among numbers such as "${fraction}"` };
}
