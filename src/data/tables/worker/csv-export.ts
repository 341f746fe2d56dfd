import { delay } from "../../../base/concurrency";
import { type Cell, type Column, checkLimit } from "../../../model/table";
import { cellOf } from "../../../model/table-column";
import type { Table } from "../table";

const ROWS_PER_PART = 10_000;

/** Text that a spreadsheet would run as a formula gets an apostrophe. Numbers are left as they are. */
export function csvField(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  const formula = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(cell) && !/^-\d+(\.\d+)?$/.test(cell);
  const text = formula ? `'${cell}` : cell;
  // Semicolons and tabs part cells in some locales, which would let a formula start mid-value.
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export async function exportCsv(table: Table, names: string[], rows: Uint32Array, signal?: AbortSignal): Promise<Blob> {
  checkLimit(names.length * rows.length, "exportCells", "cells to export", table.path);
  const columns: Column[] = [];
  for (const name of names) {
    signal?.throwIfAborted();
    columns.push(await table.column(name));
  }
  // Excel needs the byte-order mark to read UTF-8.
  const parts = [new Blob([`\ufeff${names.map(csvField).join(",")}\r\n`])];
  for (let start = 0; start < rows.length; start += ROWS_PER_PART) {
    const line = (row: number) => `${columns.map((column) => csvField(cellOf(column, row))).join(",")}\r\n`;
    parts.push(new Blob([Array.from(rows.subarray(start, start + ROWS_PER_PART), line).join("")]));
    // Lets hovering and cancellation through.
    await delay(0, signal);
  }
  return new Blob(parts, { type: "text/csv;charset=utf-8" });
}
