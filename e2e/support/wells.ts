import { listPlates, WellIndex } from "../../src/data/tables/worker/well-index";

/** A plate's document, with the wells for which `has(row, column)`. */
export function plateInfo(rowCount, columnCount, has = (_row, _column) => true) {
  const rows = Array.from({ length: rowCount }, (_, row) => String.fromCharCode(65 + row));
  const columns = Array.from({ length: columnCount }, (_, column) => String(column + 1));
  const wells = rows.flatMap((rowName, row) =>
    columns.flatMap((name, column) => (has(row, column) ? { path: `${rowName}/${name}`, row, column } : [])),
  );
  return { rows, columns, wells, acquisitions: [] };
}

/** From plates' documents by name. */
export const indexOf = (plates) => new WellIndex(listPlates(Object.entries(plates)));
