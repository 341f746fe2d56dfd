import { forEachLimited } from "../../base/concurrency";
import type { Pyramid } from "../../engine/scene/pyramid";
import type { Loader } from "../../engine/tiles/loader";
import { chunksOf, forEachIndex, offsetOf } from "../../model/block";
import { isBigInt, samplesOf } from "../../model/dtype";
import { product } from "../../model/image";
import type { Box } from "../../model/mapping";

const CHUNKS_AT_ONCE = 4;
const MOST_CHUNKS = 256;
/** A coarse level misses an object's thin parts, so the finest is searched this many coarse pixels around it. */
const MARGIN = 2;
const MOST_CHUNKS_AROUND = 8;

/** The box of an id's pixels within a box of one level. */
async function boxOf(loader: Loader, pyramid: Pyramid, level: number, id: bigint, within: Box) {
  const array = pyramid.array(level)!;
  const { shape, chunkShape } = array;
  const wanted = isBigInt(array.dtype) ? id : Number(id);
  const [min, max] = [shape.map(() => Infinity), shape.map(() => -Infinity)];
  await forEachLimited(chunksOf(array, within.min, within.max), CHUNKS_AT_ONCE, async (coords) => {
    const chunk = await loader.schedule((signal) =>
      loader.chunks.get({ pyramid, level, path: pyramid.levelPath(level), array }, coords, signal),
    );
    if (chunk.absent) return;
    const origin = coords.map((i, axis) => i * chunkShape[axis]!);
    const from = origin.map((start, axis) => Math.max(0, within.min[axis]! - start));
    const to = origin.map((start, axis) => Math.min(chunkShape[axis]!, within.max[axis]! - start));
    const [samples, step, first, end] = [samplesOf(chunk.data), chunk.strides.at(-1)!, from.at(-1)!, to.at(-1)!];
    forEachIndex(from.with(-1, 0), to.with(-1, 1), (row) => {
      const start = offsetOf(row, chunk.strides);
      for (let i = first; i < end; i++) {
        if (samples[start + i * step] !== wanted) continue;
        for (const [axis, index] of row.with(-1, i).entries()) {
          min[axis] = Math.min(min[axis]!, origin[axis]! + index);
          max[axis] = Math.max(max[axis]!, origin[axis]! + index + 1);
        }
      }
    });
  });
  return min[0]! > max[0]! ? undefined : { min, max };
}

/** Looks for an id in the levels of at most `pixels`, coarsest first. The box is in level 0's pixel grid. */
export async function searchObject(
  loader: Loader,
  pyramid: Pyramid,
  id: bigint,
  pixels: number,
): Promise<Box | undefined> {
  const { levels } = pyramid.image;
  const rescaled = ({ min, max }: Box, from: number, to: number, margin = 0): Box => {
    const convert = (index: number, axis: number) => (index * levels[from]!.scale[axis]!) / levels[to]!.scale[axis]!;
    return {
      min: min.map((i, axis) => convert(i - margin, axis)),
      max: max.map((i, axis) => convert(i + margin, axis)),
    };
  };
  const arrayAt = (level: number) => pyramid.readArray(level).then(() => pyramid.array(level));
  for (let level = levels.length - 1; level >= 0; level--) {
    const array = await arrayAt(level);
    if (!array) continue;
    const { shape, chunkShape } = array;
    if (product(shape) > pixels || product(shape.map((size, i) => Math.ceil(size / chunkShape[i]!))) > MOST_CHUNKS)
      break;
    const rough = await boxOf(loader, pyramid, level, id, { min: shape.map(() => 0), max: shape });
    if (!rough) continue;
    for (let finer = 0; finer < level; finer++) {
      const own = await arrayAt(finer);
      if (!own) continue;
      const around = rescaled(rough, level, finer, MARGIN);
      const min = around.min.map((index) => Math.max(0, Math.floor(index)));
      const max = around.max.map((index, axis) => Math.min(own.shape[axis]!, Math.ceil(index)));
      if (chunksOf(own, min, max).length > MOST_CHUNKS_AROUND) continue;
      const exact = await boxOf(loader, pyramid, finer, id, { min, max });
      if (exact) return rescaled(exact, finer, 0);
    }
    return rescaled(rough, level, 0);
  }
  return undefined;
}
