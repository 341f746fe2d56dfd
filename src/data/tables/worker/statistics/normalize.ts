import { meanOf } from "../../../../model/table-column";
import type { IndexedPlate, WellIndex } from "../well-index";
import { medianPolish } from "./median-polish";
import { hasValues, type Measured, NEGATIVE, SAMPLE, valuesOf } from "./roles";
import { medianAndMad, typicalSize, unlessRounding } from "./summaries";

export type Normalization = "percentOfControl" | "robustZ" | "robustZOfControls" | "bScore";
/** Why a plate that has values gets no scores. */
export type Unscored = "noControls" | "noSamples" | "noSpread" | "controlsNotPositive";

type Scorer = (measured: Measured, plate: IndexedPlate) => Float64Array | Unscored;

const robustZ =
  (role: number, lacking: Unscored): Scorer =>
  (measured, plate) => {
    const reference = valuesOf(measured, plate, role);
    if (reference.length === 0) return lacking;
    const { median, mad } = medianAndMad(reference);
    if (mad === 0) return "noSpread";
    return measured.values.subarray(plate.start, plate.end).map((value) => (value - median) / mad);
  };

const SCORERS: Record<Normalization, Scorer> = {
  percentOfControl(measured, plate) {
    const controls = valuesOf(measured, plate, NEGATIVE);
    if (controls.length === 0) return "noControls";
    const mean = meanOf(controls);
    // A negative mean would turn every rise into a fall.
    if (unlessRounding(mean, typicalSize(controls)) === 0) return "controlsNotPositive";
    return measured.values.subarray(plate.start, plate.end).map((value) => (100 * value) / mean);
  },
  robustZ: robustZ(SAMPLE, "noSamples"),
  robustZOfControls: robustZ(NEGATIVE, "noControls"),
  bScore(measured, plate) {
    const { start, end, shape } = plate;
    const samples = valuesOf(measured, plate, SAMPLE);
    if (samples.length === 0) return "noSamples";
    const { overall, rows, columns } = medianPolish(measured, plate);
    const residuals = measured.values.subarray(start, end).map((value, place) => {
      const { row, column } = shape.wells[place]!;
      // A row or column of controls alone has no effect to take off.
      return value - overall - (rows[row] || 0) - (columns[column] || 0);
    });
    const roles = measured.roles?.subarray(start, end);
    const { mad } = medianAndMad(valuesOf({ values: residuals, roles }, { start: 0, end: end - start }, SAMPLE));
    return unlessRounding(mad, typicalSize(samples)) === 0 ? "noSpread" : residuals.map((value) => value / mad);
  },
};

/** Each plate by itself. `unscored` names the plates that lose their values, by cause. */
export function normalize(index: WellIndex, measured: Measured, method: Normalization) {
  const values = new Float64Array(index.size).fill(Number.NaN);
  const unscored: Partial<Record<Unscored, string[]>> = {};
  for (const plate of index.plates) {
    if (!hasValues(measured.values, plate)) continue;
    const scores = SCORERS[method](measured, plate);
    if (typeof scores === "string") {
      unscored[scores] ??= [];
      unscored[scores].push(plate.name);
    } else values.set(scores, plate.start);
  }
  return { values: values.map((value) => (Number.isFinite(value) ? value : Number.NaN)), unscored };
}
