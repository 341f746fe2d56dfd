import { defined, type JsonObject, listOf, numberOf, objectOf, textOf } from "../../../base/json";
import { LIMITS } from "../../../base/limits";
import { escapes, joinPath } from "../../../base/path";
import { ProblemError, type Report, warning } from "../../../base/problem";
import type { FieldEntry, PlateInfo, WellEntry, WellInfo } from "../../../model/plate";
import { placeWells } from "./well-places";

export function parsePlate(plate: JsonObject, report: Report): PlateInfo {
  if ([plate.wells, plate.rows, plate.columns].some((list) => listOf(list).length > LIMITS.wells)) {
    throw new ProblemError("limit_exceeded", "", `The plate has more than ${LIMITS.wells} wells, rows or columns.`);
  }
  const { rows, columns, wells: places, correction } = placeWells(plate);
  if (correction) report({ ...warning(correction.code, "", correction.message), location: "plate.wells" });
  const wells = new Map<string, WellEntry>();
  const add = ({ path, row, column }: (typeof places)[number], i: number) => {
    const skip = (why: string) =>
      report({
        ...warning("well_entry_invalid", path, `Well ${i + 1} of the plate's list is left out: ${why}.`),
        location: `plate.wells.${i}`,
      });
    if (path === "" || escapes(path)) return skip("it has no path inside the plate");
    if (row === undefined || column === undefined) return skip(`"${path}" names no row and column`);
    const other = wells.get(`${row},${column}`);
    if (other) return other.path === path ? undefined : skip(`"${path}" is at the same place as "${other.path}"`);
    wells.set(`${row},${column}`, { path, row, column });
  };
  places.forEach(add);
  if (wells.size === 0) {
    throw new ProblemError("plate_empty", "", "The plate lists no wells, so there is nothing to show.", {
      location: "plate.wells",
    });
  }
  const acquisitions = listOf(plate.acquisitions).flatMap((entry) => {
    const id = numberOf(objectOf(entry).id);
    return id === undefined ? [] : [{ id, ...defined({ name: textOf(objectOf(entry).name) }) }];
  });
  const stated = numberOf(plate.field_count);
  const fieldCount = stated !== undefined && stated >= 1 ? stated : undefined;
  return {
    ...defined({ name: textOf(plate.name), fieldCount }),
    rows,
    columns,
    wells: [...wells.values()],
    acquisitions,
  };
}

export function parseWell(well: JsonObject, path: string, report: Report): WellInfo {
  const entries = listOf(well.images);
  if (entries.length > LIMITS.fieldsPerWell) {
    throw new ProblemError("limit_exceeded", path, `Well "${path}" lists more than ${LIMITS.fieldsPerWell} fields.`);
  }
  const fields = new Map<string, FieldEntry>();
  for (const [i, entry] of entries.entries()) {
    const name = joinPath(textOf(objectOf(entry).path) ?? textOf(entry) ?? "");
    if (name === "" || escapes(name)) {
      const message = `Field ${i + 1} of well "${path}" is left out: it has no path inside the well.`;
      report({ ...warning("field_entry_invalid", path, message), location: `well.images.${i}` });
      continue;
    }
    fields.set(name, { name, ...defined({ acquisition: numberOf(objectOf(entry).acquisition) }) });
  }
  return { fields: [...fields.values()] };
}
