// Each takes values of which none is missing, and gives NaN where there are too few.
import { meanOf } from "../../../../model/table-column";

/** Makes the MAD of normally distributed values their standard deviation. */
const MAD_SCALE = 1.4826;
/** A spread that is this share of the values themselves is left over from rounding, and stands for 0. */
const ROUNDING = 1e-12;

/** Sorts `values`. */
export function medianOf(values: Float64Array): number {
  values.sort();
  const { length } = values;
  return length === 0 ? Number.NaN : (values[(length - 1) >> 1]! + values[length >> 1]!) / 2;
}

export const unlessRounding = (spread: number, magnitude: number) =>
  spread <= ROUNDING * Math.abs(magnitude) ? 0 : spread;

/** The median, and 1.4826 times the median absolute deviation from it. Sorts `values`. */
export function medianAndMad(values: Float64Array): { median: number; mad: number } {
  const median = medianOf(values);
  const mad = MAD_SCALE * medianOf(values.map((value) => Math.abs(value - median)));
  return { median, mad: unlessRounding(mad, median) };
}

/** The standard deviation is that of a sample: it divides by n − 1. */
export function meanAndSd(values: Float64Array): { count: number; mean: number; sd: number } {
  const mean = meanOf(values);
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  const sd = values.length < 2 ? Number.NaN : Math.sqrt(squares / (values.length - 1));
  return { count: values.length, mean, sd: unlessRounding(sd, mean) };
}

export const typicalSize = (values: Float64Array) => medianOf(values.map(Math.abs));
