import type { Column } from "../../model/table";
import { columnOfValues } from "../../model/table-column";

export type DecimalMark = "." | ",";

const MISSING = /^(|na|n\/a|nan|null|none|nd|n\.d\.|<na>|#n\/a|#div\/0!|#value!|#num!|[-–—])$/i;
const NUMERAL = {
  ".": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[,'’\s]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i,
  ",": /^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[.'’\s]\d{3})+)(?:,\d*)?|,\d+)(?:e[+-]?\d+)?$/i,
};

/** NaN for a missing value, a bigint for a long integer, undefined for text. "12%" reads as 12. */
export function parseNumeral(cell: string, mark: DecimalMark): number | bigint | undefined {
  if (/^-?\d{1,15}$/.test(cell)) return Number(cell);
  // Full-width digits, and the ways that typesetters and accountants write a minus.
  const text = cell
    .replace(/[\uff0b-\uff19]/g, (wide) => wide.normalize("NFKC"))
    .replace(/^−/, "-")
    .replace(/^\((\d[\d.,]*)\)$|^(\d[\d.,]*)-$/, "-$1$2")
    .replace(/(?<=\d)\s?%$/, "");
  if (!NUMERAL[mark].test(text)) {
    if (/^[+-]?inf(inity)?$/i.test(text)) return text[0] === "-" ? -Infinity : Infinity;
    return MISSING.test(text) ? Number.NaN : undefined;
  }
  const plain = mark === "." ? text.replace(/[,'’\s]/g, "") : text.replace(/[.'’\s]/g, "").replace(",", ".");
  return /^[+-]?\d{16,}$/.test(plain) ? BigInt(plain) : Number(plain);
}

/** Undefined if any cell is text. Codes such as "007" are text too. */
export function numeralColumn(cells: string[], mark: DecimalMark): Column | undefined {
  const values: (number | bigint)[] = [];
  for (const cell of cells) {
    const value = /^0\d+$/.test(cell) ? undefined : parseNumeral(cell, mark);
    if (value === undefined) return undefined;
    values.push(value);
  }
  // A column of nothing but "none" and "NA" holds words.
  return values.every(Number.isNaN) && cells.some(Boolean) ? undefined : columnOfValues(values);
}
