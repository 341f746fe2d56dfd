import { forEachLimited } from "../../base/concurrency";
import { LIMITS } from "../../base/limits";
import { ProblemError } from "../../base/problem";
import { gather, isUnwritten, offsetOf } from "../../model/block";
import type { DType, TypedArray } from "../../model/dtype";
import type { PixelRect } from "../../model/geometry";
import type { Chunk } from "../../model/image";
import type { ChunkLoader } from "./chunk-loader";
import { type Accumulator, projectedType } from "./projection";
import type { LevelPlane } from "./target";

/** Rows of samples, `rowStride` apart. Usually a window onto a cached chunk, so it must not be changed. */
export interface Pixels {
  data: TypedArray;
  dtype: DType;
  width: number;
  height: number;
  rowStride: number;
  /** One texel of the fill value stands for the whole tile. */
  absent: boolean;
}

export const PROJECTION_REQUESTS = 8;

/** Reads a rectangle that lies in one chunk. */
export type PixelReader = (levelPlane: LevelPlane, channel: number, rect: PixelRect) => Promise<Pixels>;

/** How many pixels hold data, counted no further than `most`. */
export function countWritten({ data, width, height, rowStride }: Pixels, { array }: LevelPlane, most: number): number {
  const fill = Number(array.fill);
  let count = 0;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      if (!isUnwritten(Number(data[y * rowStride + x]), fill) && ++count >= most) return count;
    }
  }
  return count;
}

export const isBlank = (pixels: Pixels, levelPlane: LevelPlane) => countWritten(pixels, levelPlane, 1) === 0;

/** The chunk that holds a level's pixel, and the pixel's index in it. */
export function addressOf(levelPlane: LevelPlane, channel: number, x: number, y: number, plane?: number) {
  const index = [...levelPlane.index];
  const channelAxis = levelPlane.pyramid.image.roles.channel;
  if (channelAxis >= 0) index[channelAxis] = Math.max(0, levelPlane.channels?.indexOf(channel) ?? channel);
  if (levelPlane.horizontal >= 0) index[levelPlane.horizontal] = x;
  if (levelPlane.vertical >= 0) index[levelPlane.vertical] = y;
  if (levelPlane.range && plane !== undefined) index[levelPlane.range.axis] = plane;
  const { chunkShape } = levelPlane.array;
  return {
    index,
    coords: index.map((i, axis) => Math.floor(i / chunkShape[axis]!)),
    within: index.map((i, axis) => i % chunkShape[axis]!),
  };
}

export function texelsOf(levelPlane: LevelPlane, rect: PixelRect) {
  const { step } = levelPlane.columns;
  return { step, width: Math.ceil((rect.x1 - rect.x0) / step), height: Math.ceil((rect.y1 - rect.y0) / step) };
}

/** The part of a chunk under `rect`. Rows that lie as the GPU wants them are not copied at all. */
export function pixelsOfChunk(levelPlane: LevelPlane, rect: PixelRect, chunk: Chunk, within: number[]): Pixels {
  const { dtype } = levelPlane.array;
  if (chunk.absent) return { data: chunk.data, dtype, width: 1, height: 1, rowStride: 1, absent: true };
  const { step, width, height } = texelsOf(levelPlane, rect);
  const across = (chunk.strides[levelPlane.horizontal] ?? 1) * step;
  const down = (chunk.strides[levelPlane.vertical] ?? width) * step;
  const offset = offsetOf(within, chunk.strides);
  if (across === 1 && down >= width) {
    const data = chunk.data.subarray(offset, offset + down * (height - 1) + width);
    return { data, dtype, width, height, rowStride: down, absent: false };
  }
  const data = gather({ data: chunk.data, strides: [down, across] }, offset, [height, width], dtype);
  return { data, dtype, width, height, rowStride: width, absent: false };
}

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
  let [arrived, absent] = [0, true];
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
