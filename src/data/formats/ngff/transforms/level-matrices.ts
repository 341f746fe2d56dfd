import type { JsonObject } from "../../../../base/json";
import type { Axis } from "../../../../model/image";
import { axisAligned, chain } from "../../../../model/mapping";
import type { Placement } from "../placements";
import { type ParameterSource, parseTransform } from "./transform";

/** All of one level's transformations, from its pixels to the system of `axes`. */
export function levelTransform(transformations: unknown, axes: Axis[], source: ParameterSource) {
  // The drafts call an array's own axes dim_0, dim_1, …
  const pixels = { rank: axes.length, axes: axes.map((_, i) => ({ name: `dim_${i}` })) };
  return parseTransform({ type: "sequence", transformations }, pixels, { rank: axes.length, axes }, source);
}

/**
 * Places levels that have more than scales and translations, as the drafts of 0.6 allowed. Where that mixes axes,
 * they are placed `inPixels` of level 0, and level 0's own transformation becomes an edge of the graph.
 */
export async function placeByMatrices(datasets: JsonObject[], axes: Axis[], source: ParameterSource) {
  const levels = await Promise.all(
    datasets.map((level) => levelTransform(level.coordinateTransformations, axes, source)),
  );
  const direct = levels.map(({ forward }) => forward.mapping && axisAligned(forward.mapping));
  if (direct.every((placement) => placement !== undefined)) return { placements: direct, inPixels: false };
  const placements = levels.map(({ forward }, i): Placement => {
    if (i === 0) return { scale: axes.map(() => 1), translation: axes.map(() => 0) };
    const { mapping } = chain([forward, levels[0]!.backward]);
    const placement = mapping && axisAligned(mapping);
    if (!placement) throw new Error(`level ${i} is not a scaled copy of level 0`);
    return placement;
  });
  return { placements, inPixels: true };
}
