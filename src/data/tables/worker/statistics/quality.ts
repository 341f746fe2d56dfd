import type { WellIndex } from "../well-index";
import { hasValues, type Measured, NEGATIVE, POSITIVE, SAMPLE, valuesOf } from "./roles";
import { meanAndSd, unlessRounding } from "./summaries";

/** NaN stands for what is not defined. */
export interface GroupQuality {
  count: number;
  mean: number;
  sd: number;
  /** In percent. */
  cv: number;
}

export interface PlateQuality {
  plate: string;
  zPrime: number;
  ssmd: number;
  negative: GroupQuality;
  positive: GroupQuality;
  samples: GroupQuality;
  /** Why Z′ or SSMD is not defined. */
  note: string;
}

const ratio = (above: number, below: number) => (below === 0 ? Number.NaN : above / below);

function groupQuality(values: Float64Array): GroupQuality {
  const group = meanAndSd(values);
  return { ...group, cv: ratio(100 * group.sd, unlessRounding(Math.abs(group.mean), group.sd)) };
}

function lacking(kind: string, { count }: GroupQuality): string[] {
  return count >= 2 ? [] : [count === 0 ? `No ${kind} controls` : `Only one ${kind} control`];
}

/** One for each plate that has values. */
export function plateQualities(index: WellIndex, measured: Measured): PlateQuality[] {
  return index.plates
    .filter((plate) => hasValues(measured.values, plate))
    .map((plate) => {
      const negative = groupQuality(valuesOf(measured, plate, NEGATIVE));
      const positive = groupQuality(valuesOf(measured, plate, POSITIVE));
      const difference = positive.mean - negative.mean;
      const apart = unlessRounding(Math.abs(difference), negative.mean);
      const noise = Math.hypot(positive.sd, negative.sd);
      const notes = [
        ...lacking("negative", negative),
        ...lacking("positive", positive),
        ...(apart === 0 ? ["The controls have the same mean"] : []),
        ...(noise === 0 ? ["The controls do not vary"] : []),
      ];
      return {
        plate: plate.name,
        zPrime: 1 - ratio(3 * (positive.sd + negative.sd), apart),
        ssmd: ratio(difference, noise),
        negative,
        positive,
        samples: groupQuality(valuesOf(measured, plate, SAMPLE)),
        note: notes.join(". "),
      };
    });
}
