// What the dialects share: the place of one array, and the steps that lead to it. All results are x last.

import { type JsonObject, listOf, numberOf, textOf } from "../../../base/json";
import type { Problem } from "../../../base/problem";
import type { Axis, AxisOrder } from "../../../model/image";
import { type Affine, axisAligned, compose, scaleThenShift } from "../../../model/mapping";
import type { ContainerFormat } from "../../../model/tree";
import { canonicalUnit } from "../../../model/units";
import { parseAxes } from "../ngff/axes";
import { namesAll } from "../ngff/bare-array";
import { type AxisHints, doubtsOf, guessAxes } from "../ngff/guess-axes";

export interface Placement {
  axes: Axis[];
  scale: number[];
  translation: number[];
  /** From there to the world, where the metadata turns or shears the image. */
  toWorld?: Affine;
  /** Nothing names the axes or gives a size. */
  guessed?: boolean;
  /** Only where the metadata has lists that could run either way. */
  axisOrder?: AxisOrder | undefined;
  assumptions?: Problem[];
}

export interface Context {
  format: ContainerFormat;
  /** Of the array or, in a pyramid, of its largest level. */
  shape: number[];
  /** What the groups above say, the nearest winning. */
  inherited: JsonObject;
  /** Of a level against the first, as its group lists them, where the level does not state them itself. */
  factors?: number[] | undefined;
  /** In a pyramid: the factors that the level's shape shows, x last. */
  reduction?: number[] | undefined;
  /** As the user has named them. */
  chosen?: Axis[] | undefined;
  /** Where that is settled already. */
  axisOrder?: AxisOrder | undefined;
}

export type Dialect = (attributes: JsonObject, context: Context) => Placement | undefined;

/** A list of nothing but numbers. */
export function numbersOf(value: unknown): number[] | undefined {
  const numbers = listOf(value).map(numberOf);
  return numbers.length > 0 && !numbers.includes(undefined) ? (numbers as number[]) : undefined;
}

/** A list that is x first and may stop short, on `rank` axes that are x last. */
export const fromX = <T>(list: T[] | undefined, rank: number, missing: T): T[] =>
  Array.from({ length: rank }, (_, axis) => list?.[rank - 1 - axis] ?? missing);

/** A list that is x last, on `axes`. One that is too short for all of them leaves out channels, and then time. */
export function spread<T>(list: T[] | undefined, axes: Axis[], missing: T): T[] {
  const values = [...(list ?? [])];
  const spatial = axes.filter(({ type }) => type === "space");
  const measured = axes.filter(({ type }) => type !== "channel");
  const covered = [spatial, measured].find(({ length }) => length >= Math.max(2, values.length)) ?? axes;
  return axes
    .toReversed()
    .map((axis) => (covered.includes(axis) ? (values.pop() ?? missing) : missing))
    .reverse();
}

/** The names that Zarr and HDF5 keep with the array itself, which are always in stored order. */
export function dimensionNames(attributes: JsonObject, shape: number[]): unknown[] | undefined {
  const names = listOf(attributes.DIMENSION_LABELS ?? attributes._ARRAY_DIMENSIONS);
  return namesAll(names, shape) ? names : undefined;
}

/** An array in pixels, along the axes that `names` gives or else its shape suggests. */
export function inPixels({ shape, format }: Context, names: unknown[] | undefined, hints: AxisHints = {}): Placement {
  const unplaced = { scale: shape.map(() => 1), translation: shape.map(() => 0) };
  if (namesAll(names, shape)) return { ...unplaced, axes: parseAxes(names) };
  const guess = guessAxes(shape, { channelsLast: format === "hdf5", ...hints });
  return { ...unplaced, axes: parseAxes(guess.names), assumptions: doubtsOf(guess, shape) };
}

/** `units` has one for each axis, or is the one for all of space. */
export function withUnits(placement: Placement, units: unknown): Placement {
  const axes = placement.axes.map((axis, i) => {
    const stated = textOf(Array.isArray(units) ? units[i] : axis.type === "space" ? units : undefined);
    const unit = axis.unit ?? (stated && canonicalUnit(stated));
    const { unit: _, ...rest } = axis;
    return unit && !/^(pixels?|px|null)$/i.test(unit) && axis.type !== "channel" ? { ...rest, unit } : rest;
  });
  return { ...placement, axes };
}

/** Folds `after` into the scale and translation if it keeps the axes apart. */
export function transformed(placement: Placement, after: Affine | undefined): Placement {
  if (!after) return placement;
  const whole = axisAligned(compose(scaleThenShift(placement.scale, placement.translation), after));
  return whole ? { ...placement, ...whole } : { ...placement, toWorld: after };
}

/** A level's pixel `i` is centred where the pixels that it sums up are. `factors` has one for each axis. */
export function downsampled<Base extends Pick<Placement, "scale" | "translation">>(
  base: Base,
  factors: number[],
): Base {
  return {
    ...base,
    scale: base.scale.map((step, i) => step * factors[i]!),
    translation: base.translation.map((start, i) => start + (base.scale[i]! * (factors[i]! - 1)) / 2),
  };
}

/** A level's factors on `axes`. They run in `order`, unless the level's shape shows that they run the other way. */
export function factorsOf(attributes: JsonObject, context: Context, axes: Axis[], order: AxisOrder): number[] {
  const { reduction } = context;
  const stated = numbersOf(attributes.downsamplingFactors) ?? context.factors;
  if (!stated) return reduction ?? axes.map(() => 1);
  const expected = order === "stored" ? stated : stated.toReversed();
  const usual = spread(expected, axes, 1);
  const turned = spread(expected.toReversed(), axes, 1);
  return String(usual) !== String(reduction) && String(turned) === String(reduction) ? turned : usual;
}
