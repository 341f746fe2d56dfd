import Papa from "papaparse";
import { ProblemError } from "../../base/problem";
import { decodeText } from "../../base/text";
import { checkLimit } from "../../model/table";
import { stringColumn } from "../../model/table-column";
import { addColumn, type Frame } from "./frame";
import { numeralColumn } from "./numerals";

export interface Line {
  /** Counted from 1, as a spreadsheet does. */
  number: number;
  cells: string[];
  /** The plate that the title or worksheet above it names. */
  plate?: string | undefined;
}

const DELIMITERS = ["\t", ";", ",", "|"];
const SAMPLE_CHARACTERS = 256 * 1024;

export const unreadable = (name: string, fault: string) => new ProblemError("csv_invalid", name, `${name} ${fault}`);

export function textOfFile(bytes: Uint8Array, name: string, codePage?: string): string {
  checkLimit(bytes.length, "textBytes", "bytes", name);
  const text = codePage ? new TextDecoder(codePage).decode(bytes) : decodeText(bytes);
  if (text.startsWith("PK\x03\x04") || text.slice(0, 4096).includes("\0")) {
    throw unreadable(name, "holds null bytes, so it is not text. If it is a workbook, save it as .xlsx or CSV.");
  }
  return text.replace(/^\ufeff+/, "").replace(/\r\n?/g, "\n");
}

/** The delimiter that splits the most lines alike. Commas come late, since they are also decimal marks. */
export function detectDelimiter(text: string): string {
  const scores = DELIMITERS.map((delimiter) => {
    const { data } = Papa.parse<string[]>(text.slice(0, SAMPLE_CHARACTERS), { delimiter, newline: "\n", preview: 200 });
    const counts = new Map<number, number>();
    for (const { length } of data) if (length > 1) counts.set(length, (counts.get(length) ?? 0) + 1);
    const split = [...counts.values()].reduce((sum, count) => sum + count, 0);
    return split + Math.max(0, ...counts.values());
  });
  return DELIMITERS[scores.indexOf(Math.max(...scores))]!;
}

/** The lines that hold anything, their cells trimmed. */
export function splitLines(text: string, delimiter: string, name: string): Line[] {
  const lines: Line[] = [];
  let [number, cellCount] = [0, 0];
  Papa.parse<string[]>(text, {
    delimiter,
    newline: "\n",
    step({ data, errors }) {
      number++;
      if (errors.length > 0) throw unreadable(name, `has a quotation mark that is not closed, on line ${number}.`);
      cellCount += data.length;
      checkLimit(cellCount, "parsedCells", "cells or more", name);
      const cells = data.map((cell) => cell.trim());
      if (cells.some(Boolean)) lines.push({ number, cells });
    },
  });
  checkLimit(lines.length, "rows", "rows", name);
  return lines;
}

/** CSV as programs write it: commas, decimal points, the header first. */
export function readPlainCsv(bytes: Uint8Array, name: string, textColumn?: string): Frame {
  const [header, ...lines] = splitLines(textOfFile(bytes, name), ",", name);
  if (!header) throw unreadable(name, "is empty.");
  checkLimit(header.cells.length, "columns", "columns", name);
  const uneven = lines.find((line) => line.cells.length !== header.cells.length);
  if (uneven) throw unreadable(name, `has ${uneven.cells.length} cells on line ${uneven.number}, unlike its header.`);
  const frame: Frame = { rowCount: lines.length, columns: new Map() };
  for (const [i, title] of header.cells.entries()) {
    const load = async () => {
      const cells = lines.map((line) => line.cells[i]!);
      return (title !== textColumn && numeralColumn(cells, ".")) || stringColumn(cells);
    };
    addColumn(frame, title || `column ${i + 1}`, { load });
  }
  return frame;
}
