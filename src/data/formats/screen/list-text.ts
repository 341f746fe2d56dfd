// From the bytes of a list to its lines of cells.
import Papa from "papaparse";
import { isGzip } from "../../../base/bytes";
import { formatBytes, LIMITS } from "../../../base/limits";
import { messageOf, ProblemError, type Report, warning } from "../../../base/problem";
import { decodeText } from "../../../base/text";
import { inflate } from "../../codecs/deflate";

export interface Line {
  /** Counted from 1, as an editor does. */
  number: number;
  cells: string[];
}

/** As a separator: each line is one cell. */
export const WHOLE_LINE = "\0";

export const invalidList = (name: string, fault: string) => new ProblemError("list_invalid", name, `${name} ${fault}`);

function isWestern(bytes: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return false;
  } catch {
    return !bytes.subarray(0, 4096).includes(0);
  }
}

export async function textOfList(stored: Uint8Array, name: string, report: Report): Promise<string> {
  const bytes = !isGzip(stored)
    ? stored
    : await inflate(stored, LIMITS.listBytes).catch((error) => {
        if (!/unpacks to more/.test(messageOf(error)))
          throw invalidList(name, "is a damaged gzip file. Copy it again.");
        const message = `${name} unpacks to more than ${formatBytes(LIMITS.listBytes)}, the limit for a list of plates. Check that it is the right file.`;
        throw new ProblemError("limit_exceeded", name, message);
      });
  const text = decodeText(bytes);
  if (text.includes("\0")) throw invalidList(name, "is not text. If it is a workbook, save it as CSV first.");
  if (isWestern(bytes)) {
    const sample = /[^\n,;\t]{0,30}[^\0-~][^\r\n,;\t]{0,30}/.exec(text)?.[0];
    const message = `${name} is not UTF-8, so it is read as Western text: "${sample}". If that is wrong, save it as UTF-8.`;
    report(warning("csv_code_page_assumed", name, message));
  }
  return text.replace(/^\ufeff+/, "").replace(/\r\n?/g, "\n");
}

/** Gives `visit` each line that holds anything and is no comment, until it returns false. */
export function forEachLine(text: string, separator: string, visit: (line: Line, isWhole: boolean) => boolean): void {
  let start = 0;
  let next = 1;
  Papa.parse<string[]>(text, {
    delimiter: separator,
    newline: "\n",
    comments: "#",
    // The fast mode splits the whole text first, however early `visit` stops.
    fastMode: false,
    step({ data, errors, meta }, parser) {
      const consumed = text.slice(start, meta.cursor);
      const comments = /^(#.*\n)*/.exec(consumed)![0];
      const number = next + comments.split("\n").length - 1;
      next += consumed.split("\n").length - 1;
      start = meta.cursor;
      const trimmed = data.map((cell) => cell.trim());
      const cells = separator === " " ? trimmed.filter(Boolean) : trimmed;
      const isComment = /^[ \t]+#/.test(consumed.slice(comments.length)) && cells[0] !== "";
      if (cells.some(Boolean) && !isComment && !visit({ number, cells }, errors.length === 0)) parser.abort();
    },
  });
}
