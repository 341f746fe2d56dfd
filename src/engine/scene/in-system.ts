// One image in another coordinate system: by new scales where that is all it takes, and otherwise resliced.
import { byteWidth } from "../../model/dtype";
import { type ArrayInfo, type Axis, axisRoles, type ImageInfo, type Level } from "../../model/image";
import type { Box, Mapping } from "../../model/mapping";
import { mapPoint } from "../../model/point-mapper";
import { Pyramid } from "./pyramid";

/** Levels finer than the source keep the edges of its tilted pixels straight when zoomed in. */
const FINER_LEVELS = 5;
const TILE_SIDE = 256;

function withAxes(image: ImageInfo, axes: Axis[], levels: Level[]): ImageInfo {
  return { ...image, axes, roles: axisRoles(axes), levels, signature: JSON.stringify([axes, levels]) };
}

/** The image with its levels moved into the system, if the mapping only scales, shifts and reorders axes. */
export function realigned(source: Pyramid, toSystem: Mapping, systemAxes: Axis[]): Pyramid | undefined {
  if (toSystem.kind !== "affine" || toSystem.inputs !== toSystem.outputs) return undefined;
  const { matrix, inputs } = toSystem;
  const matters = (row: number[], axis: number) =>
    Math.abs(row[axis]!) > 1e-12 * Math.max(...row.slice(0, inputs).map(Math.abs));
  const targets = source.image.axes.map((_, axis) =>
    matrix.flatMap((row, output) => (matters(row, axis) ? output : [])),
  );
  if (targets.some((outputs) => outputs.length !== 1) || new Set(targets.flat()).size !== inputs) return undefined;
  const rows = targets.map(([output]) => matrix[output!]!);
  const levels = source.image.levels.map(({ path, scale, translation }) => ({
    path,
    scale: scale.map((step, axis) => step * rows[axis]![axis]!),
    translation: translation.map((at, axis) => at * rows[axis]![axis]! + rows[axis]![inputs]!),
  }));
  const axes = targets.map(([output], axis) => ({ type: source.image.axes[axis]!.type, ...systemAxes[output!]! }));
  return new Pyramid(source.context, source.path, withAxes(source.image, axes, levels), {
    presumed: { shape: source.shape },
  });
}

/** How far one can go along each of the system's axes, from the middle of `box`, before reaching the next pixel. */
function stepsOf(fromSystem: Mapping, box: Box, { scale }: Level): number[] {
  const middle = box.min.map((low, axis) => (low + box.max[axis]!) / 2);
  const here = mapPoint(fromSystem, middle);
  return middle.map((_, axis) => {
    const span = box.max[axis]! - box.min[axis]!;
    const moved = mapPoint(fromSystem, middle.with(axis, middle[axis]! + span / 64));
    const pixels = 64 * Math.hypot(...moved.map((value, i) => (value - here[i]!) / scale[i]!));
    return pixels > 0 ? Math.min(span, span / pixels) : span || 1;
  });
}

/**
 * A pyramid on the system's own grid, whose tiles are looked up in the source's. Its samples are floats, so that
 * NaN can stand for "outside the image". All of the source's arrays must have been read.
 */
export function resliced(source: Pyramid, fromSystem: Mapping, axes: Axis[], box: Box): Pyramid {
  const { roles } = withAxes(source.image, axes, []);
  const spatial = (axis: number) => [roles.x, roles.y, roles.z].includes(axis) && box.max[axis]! > box.min[axis]!;
  const readable = [...source.image.levels.keys()].filter((level) => source.array(level));
  const finest = stepsOf(fromSystem, box, source.image.levels[readable[0]!]!);
  const grids = [
    ...Array.from({ length: FINER_LEVELS }, (_, i) => ({
      sourceLevel: readable[0]!,
      scale: finest.map((step, axis) => (spatial(axis) ? step / 2 ** (FINER_LEVELS - i) : step)),
    })),
    ...readable.map((sourceLevel) => ({
      sourceLevel,
      scale: stepsOf(fromSystem, box, source.image.levels[sourceLevel]!).map((step, axis) =>
        spatial(axis) ? step : finest[axis]!,
      ),
    })),
  ];
  const sizeOf = (step: number, axis: number) =>
    Math.max(1, Math.ceil((box.max[axis]! - box.min[axis]!) / step - 1e-6));
  const levels = grids.map(({ scale }, i) => ({
    path: `resliced-${i}`,
    scale,
    translation: scale.map((step, axis) => box.min[axis]! + (box.max[axis]! > box.min[axis]! ? step / 2 : 0)),
  }));
  const arrays = grids.map(({ sourceLevel, scale }): ArrayInfo => {
    const own = source.array(sourceLevel)!;
    const dtype = byteWidth(own.dtype) <= 2 || own.dtype === "float32" ? "float32" : "float64";
    return {
      ...own,
      dtype,
      shape: scale.map(sizeOf),
      chunkShape: scale.map((_, axis) => (spatial(axis) ? TILE_SIDE : 1)),
    };
  });
  const sourceLevels = grids.map(({ sourceLevel }) => sourceLevel);
  const reslicing = { source, fromSystem, sourceLevels, nativeLevel: FINER_LEVELS };
  return new Pyramid(source.context, source.path, withAxes(source.image, axes, levels), { arrays, reslicing });
}
