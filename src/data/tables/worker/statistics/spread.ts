import { quantile } from "../../../../model/table-column";

/** Where the values that are not missing lie. `low` and `high` are the extremes of those that are no outliers. */
export interface Spread {
  count: number;
  min: number;
  max: number;
  low: number;
  high: number;
}

/** An outlier is further from the middle 90% of the values than that middle is wide. */
export function spreadOf(values: Float64Array): Spread {
  const finite = new Float64Array(values.length);
  let count = 0;
  for (let slot = 0; slot < values.length; slot++) if (Number.isFinite(values[slot])) finite[count++] = values[slot]!;
  const sorted = finite.subarray(0, count).sort();
  const [min = 0, max = 0] = [sorted[0], sorted.at(-1)];
  const [from, to] = [quantile(sorted, 0.05), quantile(sorted, 0.95)];
  if (!(to > from)) return { count, min, max, low: min, high: max };
  const low = sorted.find((value) => value >= from - (to - from))!;
  const high = sorted.findLast((value) => value <= to + (to - from))!;
  return { count, min, max, low, high };
}

/** To two significant digits, for the end of a scale. */
export function roundedUp(value: number): number {
  const step = 10 ** (Math.floor(Math.log10(value)) - 1);
  return Number((Math.ceil(value / step - 1e-9) * step).toPrecision(2));
}
