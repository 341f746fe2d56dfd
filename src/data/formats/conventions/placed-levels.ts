// Where the levels of one pyramid lie.

import type { JsonObject } from "../../../base/json";
import { warning } from "../../../base/problem";
import { reductionFactor } from "../../../model/fit-levels";
import { product } from "../../../model/image";
import { type Context, downsampled, type Placement } from "./placed-array";
import { placeArray } from "./placement";

export interface StoredLevel {
  shape: number[];
  attributes: JsonObject;
  /** As its group lists them. */
  factors: number[] | undefined;
}

/** Names and lists only claim an order. Levels of one size keep theirs. */
export function largestFirst<Level>(levels: Level[], shapeOf: (level: Level, index: number) => number[]): Level[] {
  return levels
    .map((level, index) => ({ level, samples: product(shapeOf(level, index)) }))
    .sort((a, b) => b.samples - a.samples)
    .map(({ level }) => level);
}

/** `levels` are largest first. The first result has what was assumed for them all. */
export function placeLevels(levels: StoredLevel[], context: Context): Placement[] {
  const reductions = levels.map(({ shape }) => context.shape.map((full, axis) => reductionFactor(full, shape[axis])));
  const placeIn = (axisOrder: Context["axisOrder"]) =>
    levels.map(({ attributes, factors }, i) =>
      placeArray(attributes, { ...context, factors, reduction: reductions[i], axisOrder }),
    );
  // All levels' lists run one way. The finest level for which that makes a difference decides.
  const alone = placeIn(context.axisOrder);
  const { axisOrder, assumptions = [] } = alone.find((level) => level.axisOrder) ?? alone[0]!;
  const placed = axisOrder ? placeIn(axisOrder) : alone;
  const first = placed[0]!;
  const isUnscaled = ({ scale }: Placement, i: number) =>
    String(scale) === String(first.scale) && reductions[i]!.some((factor) => factor !== 1);
  const message = "Levels of different sizes state the same pixel size, so they are placed by their shapes.";
  const overruled = placed.some(isUnscaled) ? [warning("level_scales_equal", "", message)] : [];
  return placed.map((level, i) => {
    if (i === 0) return { ...first, axisOrder, assumptions: [...assumptions, ...overruled] };
    // A turned pyramid is placed by its first level; the others lie against that one as their shapes say.
    const isTurned = String(level.toWorld?.matrix) !== String(first.toWorld?.matrix);
    const saysNothing = level.guessed && !first.guessed;
    return isTurned || saysNothing || isUnscaled(level, i) ? downsampled(first, reductions[i]!) : level;
  });
}
