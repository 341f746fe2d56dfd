import { checkLimit, TABLE_LIMITS } from "../../../model/table";
import { textAt } from "../../../model/table-column";
import { unreadable } from "../delimited";
import { openParquet } from "../parquet";
import { type Coded, encode, range } from "./codes";
import { mentionsMap, mentionsPlate, roleOfName } from "./key-names";
import type { SheetLog } from "./log";
import { Sheet } from "./sheet";

/** Profiles have thousands of columns, which load when they are used. Keys are sought among this many. */
const MOST_LOADED = 40;

export async function parquetSheet(bytes: Uint8Array, log: SheetLog): Promise<Sheet> {
  const store = {
    getRange: async (_: string, { offset, length }: { offset: number; length: number }) =>
      bytes.subarray(offset, offset + length),
    getSuffix: async (_: string, length: number) => bytes.subarray(-length),
  };
  const frame = await openParquet(store, log.name);
  if (frame.rowCount === 0) throw unreadable(log.name, "has no rows.");
  const all = [...frame.columns.keys()];
  const answered = Object.values(log.answers);
  const keys = all.filter((name) => answered.includes(name) || roleOfName(name) || /Number_Object_Number$/i.test(name));
  checkLimit(keys.length * frame.rowCount, "parsedCells", "cells that name wells, fields or objects", log.name);
  const likely = all.filter((name) => /metadata|well/i.test(name) || mentionsPlate(name) || mentionsMap(name));
  const room = Math.min(MOST_LOADED, Math.floor(TABLE_LIMITS.parsedCells / 4 / frame.rowCount));
  const wanted = new Set([...new Set([...keys, ...likely, ...all])].slice(0, Math.max(keys.length, room, 1)));
  const names = all.filter((name) => wanted.has(name));

  const columns: Coded[] = [];
  for (const name of names) {
    const column = await frame.columns.get(name)!.load();
    columns.push(encode(frame.rowCount, (row) => textAt(column, row).trim()));
  }
  const sheet = new Sheet(names, { columns, numbers: range(frame.rowCount + 1).subarray(1) });
  sheet.stored = frame;
  return sheet;
}
