import { csvField } from "../../data/tables/worker/csv-export";
import type { Cell } from "../../model/table";
import { saveFile, stemOf } from "../../ui/save-file";
import type { LayerTables } from "../tables";

/** NaN is written as an empty cell. */
export function csvOf(rows: Cell[][]): string {
  const line = (cells: Cell[]) => `${cells.map((cell) => csvField(Number.isNaN(cell) ? null : cell)).join(",")}\r\n`;
  // Excel needs the byte-order mark to read UTF-8.
  return `\ufeff${rows.map(line).join("")}`;
}

/** As "plates-hits.csv". The first row is the header. */
export function saveRows({ layer }: LayerTables, subject: string, rows: Cell[][]): void {
  const stem = stemOf(layer.source.dataset?.name).replace(/\.(csv|tsv|txt)$/i, "");
  saveFile(`${stem}-${subject}.csv`, new Blob([csvOf(rows)], { type: "text/csv;charset=utf-8" }));
}
