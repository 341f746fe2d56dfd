import { forEachLimited } from "../../base/concurrency";
import { LIMITS } from "../../base/limits";
import { ProblemError } from "../../base/problem";
import { gather, offsetOf } from "../../model/block";
import type { PixelRect } from "../../model/geometry";
import type { ChunkLoader } from "./chunk-loader";
import { type Accumulator, projectedType } from "./projection";
import type { LevelPlane } from "./target";

import { addressOf, type Pixels, PROJECTION_REQUESTS, pixelsOfChunk, texelsOf } from "./tile-pixels";

/** The pixels of a rectangle that lies in one chunk, or under a projection in one column of chunks. */
export async function loadPixels(
  chunks: ChunkLoader,
  levelPlane: LevelPlane,
  channel: number,
  rect: PixelRect,
  signal: AbortSignal,
  onProgress: (share: number) => void = () => {},
): Promise<Pixels> {
  if (levelPlane.pyramid.reslicing) {
    const { loadReslicedPixels } = await import("./resliced-pixels");
    return loadReslicedPixels(chunks, levelPlane, channel, rect, signal, onProgress);
  }
  const { range, array } = levelPlane;
  if (!range) {
    const { coords, within } = addressOf(levelPlane, channel, rect.x0, rect.y0);
    return pixelsOfChunk(levelPlane, rect, await chunks.get(levelPlane, coords, signal), within);
  }
  const depth = array.chunkShape[range.axis]!;
  if ((range.to - range.from) / depth > LIMITS.projectionChunks) {
    const message = `A projection may reach through ${LIMITS.projectionChunks.toLocaleString("en")} chunks at most. Choose a shorter range.`;
    throw new ProblemError("limit_exceeded", levelPlane.pyramid.path, message);
  }
  const starts = [range.from];
  for (let plane = (Math.floor(range.from / depth) + 1) * depth; plane <= range.to; plane += depth) starts.push(plane);
  const { step, width, height } = texelsOf(levelPlane, rect);
  let folding: Promise<Accumulator | undefined> = Promise.resolve(undefined);
  let arrived = 0;
  let absent = true;
  await forEachLimited(starts, PROJECTION_REQUESTS, async (start, i) => {
    const { coords, within } = addressOf(levelPlane, channel, rect.x0, rect.y0, start);
    const chunk = await chunks.get(levelPlane, coords, signal);
    absent &&= chunk.absent === true;
    const planes = (starts[i + 1] ?? range.to + 1) - start;
    const last = ++arrived === starts.length;
    // The running result travels to a worker and back, so the blocks take turns.
    folding = folding.then((soFar) => {
      signal.throwIfAborted();
      const strides = [
        chunk.strides[range.axis]!,
        (chunk.strides[levelPlane.vertical] ?? 0) * step,
        (chunk.strides[levelPlane.horizontal] ?? 0) * step,
      ];
      const block = gather(
        { data: chunk.data, strides },
        offsetOf(within, chunk.strides),
        [planes, height, width],
        array.dtype,
      );
      return chunks.pool.call("fold", {
        block,
        planeSize: width * height,
        dtype: array.dtype,
        mode: range.mode,
        soFar,
        last,
      });
    });
    await folding;
    onProgress(arrived / starts.length);
  });
  const data = (await folding)!.values;
  const dtype = projectedType(array.dtype, range.mode);
  return absent
    ? { data: data.slice(0, 1), dtype, width: 1, height: 1, rowStride: 1, absent }
    : { data, dtype, width, height, rowStride: width, absent };
}
