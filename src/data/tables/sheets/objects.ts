// Ties rows to the objects of a label image.
import { joinPath } from "../../../base/path";
import { columnOfValues } from "../../../model/table-column";
import { parseId } from "../../../model/table-join";
import { addColumn, type Frame } from "../frame";
import type { Grouping } from "../places";
import { pick } from "./codes";
import type { Join } from "./join";
import { wholeNumber } from "./key-names";
import { objectKeyOf } from "./keys";
import { choicesOf } from "./log";
import { takeRows } from "./values";
import type { Placed } from "./wells";

/** In a label image 0 is the background, so numbers that start there in most images may be a count. */
function countsFromZero({ sheet, keys, log }: Join, rows: Int32Array, images: Grouping): boolean {
  const { values, codes } = sheet.column(keys.object!);
  const isZero = values.map((value) => wholeNumber(value) === 0);
  if (!isZero.includes(true)) return false;
  const [all, withZero] = [new Set<number>(), new Set<number>()];
  for (const [i, image] of images.codes.entries()) {
    if (image < 0) continue;
    all.add(image);
    if (isZero[codes[rows[i]!]!]) withZero.add(image);
  }
  if (withZero.size === 0) return false;
  const message = `Column "${keys.object}" of ${log.name} starts at 0, which is the background of a label image. What are its numbers?`;
  const choices = [
    { value: "ids", label: "The labels' ids: leave out 0" },
    { value: "count", label: "Counted from 0: 0 is label 1" },
  ];
  return log.choose("objects", message, choices, withZero.size * 2 > all.size ? undefined : "ids") === "count";
}

export function groupByLabels(
  join: Join,
  { rows, reasons }: Placed,
  images: Grouping,
): Grouping & { isCount: boolean } {
  const { sheet, keys, log, options } = join;
  const set = log.choose("labels", `Which labels does ${log.name} describe?`, choicesOf(options.labels!));
  keys.object = objectKeyOf(join, set) ?? keys.object!;
  const isCount = countsFromZero(join, rows, images);
  const { values, codes } = sheet.column(keys.object);
  const faults = values.map((value) =>
    parseId(value) === undefined ? "noId" : !isCount && wholeNumber(value) === 0 ? "background" : undefined,
  );
  for (const row of rows) {
    const fault = faults[codes[row]!];
    if (fault && !reasons.has(row)) reasons.set(row, fault);
  }
  const paths = images.paths.map((path) => joinPath(path, set));
  return { paths, codes: images.codes.map((code, i) => (faults[codes[rows[i]!]!] ? -1 : code)), isCount };
}

/** Adds the ids that a count from 0 stands for, and gives their column's name. */
export function addCountedIds(frame: Frame, { sheet, keys }: Join, rows: Int32Array): string {
  const { values, codes } = sheet.column(keys.object!);
  const ids = values.map((value) => (wholeNumber(value) ?? Number.NaN) + 1);
  addColumn(frame, `${keys.object} + 1`, { load: async () => takeRows(columnOfValues(ids), pick(codes, rows)) });
  return [...frame.columns.keys()].at(-1)!;
}
