import { quantile } from "../../../../model/table-column";
import type { IndexedPlate, WellIndex } from "../well-index";
import { medianPolish } from "./median-polish";
import { type Measured, SAMPLE, valuesOf } from "./roles";

/** A row's or column's effect: its median over the plates, and their quartiles. NaN if none has a sample there. */
export interface LineEffect {
  name: string;
  effect: number;
  low: number;
  high: number;
}

export interface Effects {
  plates: number;
  rows: LineEffect[];
  columns: LineEffect[];
}

function pooled(names: string[], byPlate: Float64Array[]): LineEffect[] {
  return names.map((name, line) => {
    const sorted = Float64Array.from(byPlate, (effects) => effects[line]!)
      .filter(Number.isFinite)
      .sort();
    return { name, effect: quantile(sorted, 0.5), low: quantile(sorted, 0.25), high: quantile(sorted, 0.75) };
  });
}

/**
 * Of one plate if it is named, else of all. Row H is the edge of one format and the middle of another, so plates are
 * pooled only with those of the same rows and columns. The commonest format comes first.
 */
export function lineEffects(index: WellIndex, measured: Measured, only?: string): Effects[] {
  const formats = new Map<string, IndexedPlate[]>();
  for (const plate of index.plates) {
    if ((only !== undefined && plate.name !== only) || valuesOf(measured, plate, SAMPLE).length === 0) continue;
    const { rows, columns } = plate.shape;
    // One writer's column "01" is another's "1".
    const format = JSON.stringify([rows, columns])
      .toUpperCase()
      .replace(/"0+(?=\d)/g, '"');
    if (!formats.has(format)) formats.set(format, []);
    formats.get(format)!.push(plate);
  }
  const effects = [...formats.values()].map((plates) => {
    const polishes = plates.map((plate) => medianPolish(measured, plate));
    const along = (axis: "rows" | "columns") =>
      pooled(
        plates[0]!.shape[axis],
        polishes.map((polish) => polish[axis]),
      );
    return { plates: plates.length, rows: along("rows"), columns: along("columns") };
  });
  return effects.sort((a, b) => b.plates - a.plates);
}
