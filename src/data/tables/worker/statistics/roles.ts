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

/** The names of the plates that have no controls, or none of one kind that is chosen. */
export type LackingControls = Record<"any" | "negative" | "positive", string[]>;

/** Of the plates that have values. Wells that were not recognised as controls count as samples there. */
export function lackingControls(
  plates: IndexedPlate[],
  values: Float64Array,
  roles: Uint8Array,
  chosen: { negative?: string[]; positive?: string[] },
): LackingControls {
  const lacking: LackingControls = { any: [], negative: [], positive: [] };
  for (const plate of plates.filter((plate) => hasValues(values, plate))) {
    const own = roles.subarray(plate.start, plate.end);
    if (!own.some(Boolean)) lacking.any.push(plate.name);
    else if (chosen.negative?.length && !own.includes(NEGATIVE)) lacking.negative.push(plate.name);
    else if (chosen.positive?.length && !own.includes(POSITIVE)) lacking.positive.push(plate.name);
  }
  return lacking;
}
