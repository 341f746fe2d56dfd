import { clamp } from "./geometry";

/** A channel's values at evenly spread pixels: finite, and sorted. */
export type Distribution = Float64Array;

export function distributionOf(values: number[]): Distribution {
  return Float64Array.from(values.filter(Number.isFinite)).sort();
}

/**
 * Without the pixels that were never written: those of the fill value, or of 0, which pads stitched and deskewed
 * images whatever the fill. Where such a value continues the others, as the background of a mask or the darkest of a
 * photon count does, it is data, and is only kept from outweighing the rest.
 */
export function withoutPadding(values: Distribution, fills: number[]): Distribution {
  const rest = values.filter((value) => !fills.includes(value));
  if (rest.length === values.length || rest.length === 0) return values;
  const skipped = Math.floor(rest.length / 1000);
  const core = rest.subarray(skipped, rest.length - skipped);
  const [low, high] = [core[0]!, core.at(-1)!];
  const steps = core.reduce((count, value, i) => count + Number(i > 0 && value !== core[i - 1]), 0);
  const reach = steps === 0 ? Number.POSITIVE_INFINITY : Math.max((1.5 * (high - low)) / steps, (high - low) / 50);
  const kept = [...new Set(fills)].flatMap((fill) => {
    if (fill < low - reach || fill > high + reach) return [];
    const count = values.reduce((sum, value) => sum + Number(value === fill), 0);
    return new Array<number>(Math.min(count, rest.length)).fill(fill);
  });
  return distributionOf([...rest, ...kept]);
}

/** The value that `share` of a distribution lies below. */
export function quantile(values: Distribution, share: number): number {
  return values[Math.round((values.length - 1) * share)]!;
}

/** The window that saturates `percent` of the pixels at each end. Undefined if there are none. */
export function autoWindow(values: Distribution, percent: number): [number, number] | undefined {
  if (values.length === 0) return undefined;
  const skipped = Math.floor(((values.length - 1) * clamp(percent, 0, 49)) / 100);
  const trimmed: [number, number] = [values[skipped]!, values.at(-1 - skipped)!];
  // Sparse signal can lie wholly in the part that was trimmed.
  const [low, high] = trimmed[0] < trimmed[1] ? trimmed : [values[0]!, values.at(-1)!];
  if (low < high) return [low, high];
  return low === 0 ? [0, 1] : [Math.min(0, low), Math.max(0, low)];
}

/** The spacing of sorted integers: 16 for a 12-bit camera that fills 16 bits, say. */
function quantumOf(values: Distribution): number {
  let quantum = 0;
  for (let i = 1; i < values.length && quantum !== 1; i++) {
    for (let rest = values[i]! - values[i - 1]!; rest > 0; ) [quantum, rest] = [rest, quantum % rest];
  }
  return quantum || 1;
}

/** Counts in equal bins from `low` to `high`. Integers get equally many values in each bin, or the bars would comb. */
export function binCounts(values: Distribution, [low, high]: [number, number], most: number, integer: boolean) {
  const span = integer ? Math.ceil(high) - Math.floor(low) + 1 : high - low;
  const quantum = integer && quantumOf(values) * 16 <= span ? quantumOf(values) : 1;
  const width = integer ? Math.ceil(span / most / quantum) * quantum : span / most;
  const start = integer ? Math.floor(low) - 0.5 : low;
  const counts = new Array<number>(width > 0 ? Math.min(most, Math.ceil(span / width)) : 0).fill(0);
  for (const value of values) {
    if (value >= low && value <= high && counts.length > 0)
      counts[Math.min(counts.length - 1, Math.floor((value - start) / width))]!++;
  }
  return { start, width, counts };
}

/** The percentage of pixels that automatic contrast saturates at each end, unless the user sets another. */
export const AUTO_PERCENTILE = 0.1;
