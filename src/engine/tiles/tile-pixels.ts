import { gather, isUnwritten, offsetOf } from "../../model/block";
import type { DType, TypedArray } from "../../model/dtype";
import type { PixelRect } from "../../model/geometry";
import type { Chunk } from "../../model/image";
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
