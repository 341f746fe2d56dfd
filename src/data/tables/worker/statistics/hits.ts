import { type Measured, SAMPLE, valuesOf } from "./roles";
import { medianAndMad } from "./summaries";

export interface HitRule {
  direction?: "both" | "high" | "low" | undefined;
  /** A hit is at or above the one, or at or below the other. */
  above?: number | undefined;
  below?: number | undefined;
}

/** The value of a well with no effect, and how far from it a hit lies unless the user says otherwise. */
export interface Baseline {
  neutral: number;
  margin: number;
}

const MADS_OF_A_HIT = 3;

function baselineOf(samples: Float64Array): Baseline {
  const { median, mad } = medianAndMad(samples);
  // With a margin of 0, every well would be a hit.
  return { neutral: median, margin: MADS_OF_A_HIT * mad || Number.NaN };
}

/** The slots of the samples that pass, furthest from the neutral value first. Raw values have no `baseline`. */
export function findHits(measured: Measured, rule: HitRule, baseline?: Baseline) {
  const { values, roles } = measured;
  const samples = valuesOf(measured, { start: 0, end: values.length }, SAMPLE);
  const { neutral, margin } = baseline ?? baselineOf(samples);
  const { direction = "both", above = neutral + margin, below = neutral - margin } = rule;
  const found: number[] = [];
  values.forEach((value, slot) => {
    const passes = (direction !== "low" && value >= above) || (direction !== "high" && value <= below);
    if (passes && (roles?.[slot] ?? SAMPLE) === SAMPLE) found.push(slot);
  });
  const strengths = values.map((value) =>
    direction === "both" ? Math.abs(value - neutral) : direction === "high" ? value : -value,
  );
  found.sort((a, b) => strengths[b]! - strengths[a]! || a - b);
  return { slots: Uint32Array.from(found), samples: samples.length, above, below };
}
