import { forEachLimited } from "../../base/concurrency";
import { allocate, type TypedArray } from "../../model/dtype";
import type { PixelRect } from "../../model/geometry";
import { mapPoint } from "../../model/point-mapper";
import type { ChunkLoader } from "./chunk-loader";
import { type Accumulator, projectedType } from "./projection";
import type { LevelPlane } from "./target";
import { addressOf, type Pixels, PROJECTION_REQUESTS, texelsOf } from "./tile-pixels";

function pointAt({ pyramid, level }: LevelPlane, index: number[]): number[] {
  const { scale, translation } = pyramid.image.levels[level]!;
  return index.map((i, axis) => translation[axis]! + i * scale[axis]!);
}

/** The stored level that a level of a resliced image shows, and the way there. */
function sourceOf({ pyramid, level: own }: LevelPlane) {
  const { source, fromSystem, sourceLevels } = pyramid.reslicing!;
  const level = sourceLevels[own]!;
  const ref = { pyramid: source, level, path: source.levelPath(level), array: source.array(level)! };
  return { ...source.image.levels[level]!, ref, fromSystem };
}

/** The stored pixel that a pixel of a resliced image shows; undefined outside the source. */
export function storedPixel(levelPlane: LevelPlane, channel: number, x: number, y: number) {
  const { ref, fromSystem, scale, translation } = sourceOf(levelPlane);
  const point = mapPoint(fromSystem, pointAt(levelPlane, addressOf(levelPlane, channel, x, y).index));
  const index = point.map((value, axis) => Math.floor((value - translation[axis]!) / scale[axis]! + 0.5 + 1e-9));
  return index.every((i, axis) => i >= 0 && i < ref.array.shape[axis]!) ? { ...ref, index } : undefined;
}

async function loadPlane(
  chunks: ChunkLoader,
  levelPlane: LevelPlane,
  index: number[],
  [width, height]: [number, number],
  signal: AbortSignal,
): Promise<TypedArray> {
  const { ref, fromSystem, scale, translation } = sourceOf(levelPlane);
  const along = (axis: number): [number, number] => [
    axis,
    (levelPlane.pyramid.image.levels[levelPlane.level]!.scale[axis] ?? 0) * levelPlane.columns.step,
  ];
  const lookup = {
    origin: pointAt(levelPlane, index),
    across: along(levelPlane.horizontal),
    down: along(levelPlane.vertical),
    width,
    height,
    scale,
    translation,
    array: ref.array,
  };
  const { chunks: touched, points, within } = await chunks.pool.call("locate", { lookup }, fromSystem);
  const data = allocate(levelPlane.array.dtype, width * height) as Float32Array | Float64Array;
  data.fill(Number.NaN);
  const rank = ref.array.shape.length;
  await forEachLimited(touched, PROJECTION_REQUESTS, async ({ coords, end }, i) => {
    const chunk = await chunks.get(ref, coords, signal);
    for (const at of points.subarray(touched[i - 1]?.end ?? 0, end)) {
      let offset = 0;
      for (let axis = 0; axis < rank; axis++) offset += within[at * rank + axis]! * chunk.strides[axis]!;
      data[at] = Number(chunk.data[offset]);
    }
  });
  return data;
}

export async function loadReslicedPixels(
  chunks: ChunkLoader,
  levelPlane: LevelPlane,
  channel: number,
  rect: PixelRect,
  signal: AbortSignal,
  onProgress: (share: number) => void,
): Promise<Pixels> {
  const { range, pyramid } = levelPlane;
  const { dtype } = levelPlane.array;
  const { width, height } = texelsOf(levelPlane, rect);
  const plane = (at?: number) =>
    loadPlane(chunks, levelPlane, addressOf(levelPlane, channel, rect.x0, rect.y0, at).index, [width, height], signal);
  const pixels = { width, height, rowStride: width, absent: false };
  if (!range) return { ...pixels, dtype, data: await plane() };
  // The finer levels have many planes to each of the source's.
  const { levels } = pyramid.image;
  const depthOf = (level: number) => levels[level]!.scale[range.axis]!;
  const stride = Math.max(1, Math.round(depthOf(pyramid.reslicing!.nativeLevel) / depthOf(levelPlane.level)));
  let soFar: Accumulator | undefined;
  for (let at = range.from; at <= range.to; at += stride) {
    signal.throwIfAborted();
    soFar = await chunks.pool.call("fold", {
      block: await plane(at),
      planeSize: width * height,
      dtype,
      mode: range.mode,
      soFar,
      last: at + stride > range.to,
    });
    onProgress((at - range.from) / (range.to - range.from));
  }
  return { ...pixels, dtype: projectedType(dtype, range.mode), data: soFar!.values };
}
