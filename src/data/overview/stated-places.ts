import { type JsonObject, listOf, numberOf, objectOf, textOf } from "../../base/json";
import { joinPath } from "../../base/path";
import type { PlateInfo } from "../../model/plate";
import { parsePlate } from "../formats/ngff/plate";
import { namesOf } from "../formats/ngff/well-places";

function locate(names: string[], name: string | undefined, stated: unknown): number | undefined {
  const index = numberOf(stated);
  if (name !== undefined && names.includes(name)) return names.indexOf(name);
  if (index !== undefined && names[index] !== undefined) return index;
  return name === undefined ? undefined : names.push(name) - 1;
}

/**
 * Where the mosaics of an overview without `truePlaces` have each well: by the last two parts of its path as row and
 * column, else by its indices, whether or not the plate has them switched. This is part of the stored format.
 */
export function withStatedPlaces(plate: JsonObject): PlateInfo {
  const rows = namesOf(plate.rows);
  const columns = namesOf(plate.columns);
  const wells = listOf(plate.wells).flatMap((entry) => {
    const { path: stated, rowIndex, columnIndex } = objectOf(entry);
    const path = joinPath(textOf(stated) ?? textOf(entry) ?? "");
    const segments = path.split("/");
    const row = locate(rows, segments.at(-2), rowIndex);
    const column = locate(columns, segments.at(-1), columnIndex);
    return row === undefined || column === undefined ? [] : { path, row, column };
  });
  return { ...parsePlate(plate, () => {}), rows, columns, wells };
}
