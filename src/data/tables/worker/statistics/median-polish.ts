import type { IndexedPlate } from "../well-index";
import { type Measured, SAMPLE } from "./roles";
import { medianOf } from "./summaries";

/** The defaults of R's `medpolish`, so that its users get the same numbers. */
const MOST_ROUNDS = 10;
const SETTLED = 0.01;

/** A value is `overall` + its row's effect + its column's + a residual. A line with no sample has the effect NaN. */
export interface Polish {
  overall: number;
  rows: Float64Array;
  columns: Float64Array;
}

/** Tukey's median polish of a plate's sample wells, rows first. */
export function medianPolish({ values, roles }: Measured, { shape, start }: IndexedPlate): Polish {
  const residuals = new Float64Array(shape.wells.length);
  const inRows = shape.rows.map((): number[] => []);
  const inColumns = shape.columns.map((): number[] => []);
  shape.wells.forEach(({ row, column }, place) => {
    if ((roles?.[start + place] ?? SAMPLE) !== SAMPLE || !Number.isFinite(values[start + place])) return;
    residuals[place] = values[start + place]!;
    inRows[row]!.push(place);
    inColumns[column]!.push(place);
  });
  const gathered = new Float64Array(residuals.length);
  const rows = new Float64Array(inRows.length);
  const columns = new Float64Array(inColumns.length);
  let overall = 0;

  function sweep(lines: number[][], effects: Float64Array, others: Float64Array): void {
    lines.forEach((places, line) => {
      for (let i = 0; i < places.length; i++) gathered[i] = residuals[places[i]!]!;
      const median = medianOf(gathered.subarray(0, places.length));
      for (const place of places) residuals[place]! -= median;
      effects[line]! += median;
    });
    const shift = medianOf(others.filter(Number.isFinite));
    for (let line = 0; line < others.length; line++) others[line]! -= shift;
    overall += shift;
  }

  let before = 0;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    sweep(inRows, rows, columns);
    sweep(inColumns, columns, rows);
    let sum = 0;
    for (let place = 0; place < residuals.length; place++) sum += Math.abs(residuals[place]!);
    if (sum === 0 || Math.abs(sum - before) < SETTLED * sum) break;
    before = sum;
  }
  return { overall, rows, columns };
}
