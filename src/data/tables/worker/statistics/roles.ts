import type { IndexedPlate } from "../well-index";

export const SAMPLE = 0;
export const NEGATIVE = 1;
export const POSITIVE = 2;

/** By slot. NaN is missing. Without roles, every well is a sample. */
export interface Measured {
  values: Float64Array;
  roles?: Uint8Array | undefined;
}

/** The values that the wells of one role have, in a plate or any run of slots, as a new array. */
export function valuesOf(
  { values, roles }: Measured,
  { start, end }: Pick<IndexedPlate, "start" | "end">,
  role: number,
) {
  const found = new Float64Array(end - start);
  let count = 0;
  for (let slot = start; slot < end; slot++)
    if ((roles?.[slot] ?? SAMPLE) === role && Number.isFinite(values[slot])) found[count++] = values[slot]!;
  return found.subarray(0, count);
}

export const hasValues = (values: Float64Array, { start, end }: IndexedPlate) =>
  values.subarray(start, end).some(Number.isFinite);
