import { type Report, warning } from "../../base/problem";
import type { Question } from "../../model/table";
import { stringColumn } from "../../model/table-column";
import { addColumn, type Frame, loaded } from "./frame";
import { type DecimalMark, numeralColumn, parseNumeral } from "./numerals";
import type { Sheet } from "./sheet-layout";

const MARKS = [".", ","] as const;

/** Types each column of a user's sheet. Numbers such as "1,234" follow the file's other numbers, or are asked about. */
export function typeSheet(
  sheet: Sheet,
  file: { name: string; delimiter: string; decimal: string | undefined },
  report: Report,
): Frame | Question {
  const columns = sheet.names.map((name, i) => {
    const cells = sheet.lines.map((line) => line.cells[i] ?? "");
    const marked = cells.filter((cell) => /[.,]/.test(cell));
    const fits = MARKS.filter((mark) => marked.every((cell) => parseNumeral(cell, mark) !== undefined));
    const doubtful = fits.length === 2 ? marked.find((cell) => /\d/.test(cell)) : undefined;
    return { name, cells, fits, doubtful };
  });
  const proven = new Set(columns.flatMap(({ fits }) => (fits.length === 1 ? fits : [])));
  const usual = MARKS.find((mark) => mark === file.decimal) ?? (proven.size === 1 ? [...proven][0] : undefined);

  const frame: Frame = { rowCount: sheet.lines.length, columns: new Map() };
  for (const { name, cells, fits, doubtful } of columns) {
    const mark: DecimalMark = fits.length === 1 ? fits[0]! : (usual ?? ".");
    const numbers = numeralColumn(cells, mark);
    const lineOf = (cell: string) => sheet.lines[cells.indexOf(cell)]!.number;
    // Where the decimal mark is a comma, spreadsheets do not part cells with one.
    if (numbers && doubtful && !usual && (file.delimiter === ";" || doubtful.includes(","))) {
      return {
        key: "decimal",
        message: `Which number is "${doubtful}" in column "${name}", on line ${lineOf(doubtful)} of ${file.name}?`,
        choices: MARKS.map((value) => ({ value, label: String(parseNumeral(doubtful, value)) })),
      };
    }
    const words = numbers ? [] : cells.filter((cell) => parseNumeral(cell, mark) === undefined);
    if (words.length > 0 && words.length * 2 < cells.filter(Boolean).length) {
      const message = `Column "${name}" is read as text, because "${words[0]}" on line ${lineOf(words[0]!)} is not a number.`;
      report(warning("csv_column_text", file.name, message));
    }
    addColumn(frame, name, loaded(numbers ?? stringColumn(cells)));
  }
  return frame;
}
