import { readBox } from "../../../model/block";
import { allocate, type DType, isFloat, samplesOf, type TypedArray, toSample } from "../../../model/dtype";
import { type PixelRect, widthOf } from "../../../model/geometry";
import type { ArrayInfo, Chunk } from "../../../model/image";
import { LEVELS, SLOT, slotSize } from "./slots";

/** One plane of one plate, at each level. Each fills its slot, in C order. */
export type Thumbnail = TypedArray[];

/** A field in a level of the plate's mosaic, and in the finest level of its slot. */
export interface ThumbnailPiece {
  from: PixelRect;
  to: PixelRect;
}

/** A stretch that lies within one pixel of the source and one of the slot. */
interface Stretch {
  source: number;
  target: number;
  length: number;
}

/** Shorter than this, a stretch is an error of rounding. */
const SLIVER = 1e-6;
/** A plate of few wells in a large grid, or of small wells, is read in bands of about this many pixels. */
const BAND_PIXELS = 2 ** 22;

function stretchesOf(from: number, to: number, end: number, scale: number, sources: number, targets: number) {
  const stretches: Stretch[] = [];
  for (let at = to; at < end - SLIVER; ) {
    const target = Math.floor(at + SLIVER);
    const source = Math.floor(from + (at + SLIVER - to) / scale);
    const next = Math.min(end, target + 1, Math.max(at + SLIVER, to + (source + 1 - from) * scale));
    if (source >= 0 && source < sources && target >= 0 && target < targets)
      stretches.push({ source, target, length: next - at });
    at = next;
  }
  return stretches;
}

function halved(values: Float64Array, level: number): Float64Array {
  const [width, height] = slotSize(level);
  const half = new Float64Array(values.length / 4);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) half[(y >> 1) * (width >> 1) + (x >> 1)]! += values[y * width + x]!;
  }
  return half;
}

function levelsOf(dtype: DType, finestSums: Float64Array, finestAreas: Float64Array): Thumbnail {
  const nothing = isFloat(dtype) ? Number.NaN : 0;
  const levels: Thumbnail = [];
  let sums = finestSums;
  let areas = finestAreas;
  for (let level = 0; level < LEVELS; level++) {
    const data = allocate(dtype, sums.length);
    const samples = samplesOf(data);
    for (let i = 0; i < sums.length; i++) samples[i] = toSample(dtype, areas[i] ? sums[i]! / areas[i]! : nothing);
    levels.push(data);
    sums = halved(sums, level);
    areas = halved(areas, level);
  }
  return levels;
}

/**
 * Gives a way to make a plane's thumbnail from one level of a plate's mosaic. At every level, a pixel is the mean of
 * the fields under it, by area. What lies between them is left out, or it would dim the picture.
 */
export function thumbnailMaker(
  array: ArrayInfo,
  pieces: ThumbnailPiece[],
  getChunk: (coords: number[]) => Promise<Chunk>,
): (plane: number[]) => Promise<Thumbnail> {
  const [height, width] = array.shape.slice(-2) as [number, number];
  const chunkRows = array.chunkShape.at(-2)!;
  const bandRows = chunkRows * Math.max(1, Math.floor(BAND_PIXELS / width / chunkRows));
  const fields = pieces.map(({ from, to }) => {
    const scale = widthOf(to) / widthOf(from);
    return {
      rows: stretchesOf(from.y0, to.y0, to.y1, scale, height, SLOT[1]),
      columns: stretchesOf(from.x0, to.x0, to.x1, scale, width, SLOT[0]),
    };
  });
  return async (plane) => {
    const sums = new Float64Array(SLOT[0] * SLOT[1]);
    const areas = new Float64Array(sums.length);
    for (let top = 0; top < height; top += bandRows) {
      const bottom = Math.min(height, top + bandRows);
      const band = await readBox(array, [...plane, top, 0], [...plane.map((i) => i + 1), bottom, width], getChunk);
      for (const { rows, columns } of fields) {
        for (const row of rows) {
          if (row.source < top || row.source >= bottom) continue;
          for (const column of columns) {
            const value = Number(band[(row.source - top) * width + column.source]);
            if (Number.isNaN(value)) continue;
            const at = row.target * SLOT[0] + column.target;
            sums[at]! += value * row.length * column.length;
            areas[at]! += row.length * column.length;
          }
        }
      }
    }
    return levelsOf(array.dtype, sums, areas);
  };
}
