import { forEachLimited } from "../../base/concurrency";
import type { Pyramid } from "../../engine/scene/pyramid";
import type { Loader } from "../../engine/tiles/loader";
import { chunksOf, forEachIndex, offsetOf } from "../../model/block";
import { isBigInt, samplesOf } from "../../model/dtype";
import { product } from "../../model/image";
import type { Box } from "../../model/mapping";

const CHUNKS_AT_ONCE = 4;
const MOST_CHUNKS = 256;

/** Looks for an id in the levels of at most `pixels`, coarsest first. The box is in level 0's pixel grid. */
export async function searchObject(
  loader: Loader,
  pyramid: Pyramid,
  id: bigint,
  pixels: number,
): Promise<Box | undefined> {
  const { levels } = pyramid.image;
  for (let level = levels.length - 1; level >= 0; level--) {
    await pyramid.readArray(level);
    const array = pyramid.array(level);
    if (!array) continue;
    const { shape, chunkShape } = array;
    const zeros = shape.map(() => 0);
    if (product(shape) > pixels || product(shape.map((size, i) => Math.ceil(size / chunkShape[i]!))) > MOST_CHUNKS)
      break;
    const wanted = isBigInt(array.dtype) ? id : Number(id);
    const [min, max] = [shape.map(() => Infinity), shape.map(() => -Infinity)];
    await forEachLimited(chunksOf(array, zeros, shape), CHUNKS_AT_ONCE, async (coords) => {
      const chunk = await loader.schedule((signal) =>
        loader.chunks.get({ pyramid, level, path: pyramid.levelPath(level), array }, coords, signal),
      );
      if (chunk.absent) return;
      const origin = coords.map((i, axis) => i * chunkShape[axis]!);
      const size = origin.map((start, axis) => Math.min(chunkShape[axis]!, shape[axis]! - start));
      const [samples, step, run] = [samplesOf(chunk.data), chunk.strides.at(-1)!, size.at(-1)!];
      forEachIndex(zeros, size.with(-1, 1), (row) => {
        const start = offsetOf(row, chunk.strides);
        for (let i = 0; i < run; i++) {
          if (samples[start + i * step] !== wanted) continue;
          for (const [axis, within] of row.with(-1, i).entries()) {
            min[axis] = Math.min(min[axis]!, origin[axis]! + within);
            max[axis] = Math.max(max[axis]!, origin[axis]! + within + 1);
          }
        }
      });
    });
    if (min[0]! > max[0]!) continue;
    const inFinest = (index: number, axis: number) => (index * levels[level]!.scale[axis]!) / levels[0]!.scale[axis]!;
    return { min: min.map(inFinest), max: max.map(inFinest) };
  }
  return undefined;
}
