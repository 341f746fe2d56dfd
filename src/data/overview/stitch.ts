import { type Problem, toProblem } from "../../base/problem";
import { isUnwritten, offsetOf } from "../../model/block";
import type { Reader } from "../../model/dataset";
import { allocate, samplesOf, type TypedArray, toSample } from "../../model/dtype";
import { clamp } from "../../model/geometry";
import type { Chunk } from "../../model/image";
import { readChunk } from "../formats/read-chunk";
import type { WritableStore } from "../stores/store";
import { writeChunk } from "../write/zarr-array";
import { type ChunkTask, isPassing, type Piece, type Tasks } from "./tasks";

/** One mosaic pixel along an axis: its index in the chunk, and the source pixels that it averages. */
interface Span {
  at: number;
  from: number;
  to: number;
  /** Whether the field holds the pixel's centre, rather than just touching it. */
  central: boolean;
}

const READ_AHEAD = 8;

/** The pixels from `start` to `start + length` that touch a stretch. Filling them all leaves no dark fringe. */
export function touching(low: number, high: number, start: number, length: number): [number, number] {
  return [Math.max(0, Math.floor(low + 1e-6) - start), Math.min(length, Math.ceil(high - 1e-6) - start)];
}

function spansOf(
  low: number,
  high: number,
  scale: number,
  offset: number,
  size: number,
  start: number,
  length: number,
): Span[] {
  const [first, end] = touching(low, high, start, length);
  return Array.from({ length: Math.max(0, end - first) }, (_, i) => {
    const pixel = start + first + i;
    const ends = [pixel, pixel + 1].map((edge) => Math.round((edge - offset) / scale));
    const from = clamp(Math.min(...ends), 0, size - 1);
    return {
      at: first + i,
      from,
      to: clamp(Math.max(...ends), from + 1, size),
      central: pixel + 0.5 >= low && pixel + 0.5 < high,
    };
  });
}

/** The mean of a field under each pair of spans, for each plane. Holds one source chunk at a time. */
async function average(
  reader: Reader,
  piece: Piece,
  planes: number[][],
  rows: Span[],
  columns: Span[],
): Promise<Float64Array[]> {
  const { array, x, y } = piece;
  const [height, width] = [array.chunkShape[y]!, array.chunkShape[x]!];
  const chunksUnder = (spans: Span[], side: number) => {
    const [first, last] = [
      Math.min(spans[0]!.from, spans.at(-1)!.from),
      Math.max(spans[0]!.to, spans.at(-1)!.to) - 1,
    ].map((i) => Math.floor(i / side));
    return Array.from({ length: last! - first! + 1 }, (_, i) => first! + i);
  };
  const sums = planes.map(() => new Float64Array(rows.length * columns.length));
  const counts = planes.map(() => new Uint32Array(rows.length * columns.length));
  for (const chunkRow of chunksUnder(rows, height)) {
    for (const chunkColumn of chunksUnder(columns, width)) {
      let held: { key: string; chunk: Chunk } | undefined;
      for (const [p, plane] of planes.entries()) {
        const index = array.shape.map(() => 0);
        for (const [i, { axis, indices }] of piece.lookups.entries()) index[axis] = indices[plane[i]!]!;
        const coords = index.map((at, axis) =>
          axis === y ? chunkRow : axis === x ? chunkColumn : Math.floor(at / array.chunkShape[axis]!),
        );
        if (held?.key !== String(coords))
          held = { key: String(coords), chunk: await readChunk(reader, piece.path, array, coords) };
        const { data, strides } = held.chunk;
        const [down, across, top, left] = [strides[y]!, strides[x]!, chunkRow * height, chunkColumn * width];
        const base = offsetOf(
          index.map((at, axis) => at % array.chunkShape[axis]!),
          strides,
        );
        const [sum, count] = [sums[p]!, counts[p]!];
        rows.forEach((row, r) => {
          for (let sy = Math.max(row.from - top, 0); sy < Math.min(row.to - top, height); sy++) {
            for (let c = 0; c < columns.length; c++) {
              for (let sx = Math.max(columns[c]!.from - left, 0); sx < Math.min(columns[c]!.to - left, width); sx++) {
                const value = Number(data[base + sy * down + sx * across]);
                if (Number.isNaN(value)) continue;
                sum[r * columns.length + c]! += value;
                count[r * columns.length + c]!++;
              }
            }
          }
        });
      }
    }
  }
  return sums.map((sum, p) => sum.map((total, i) => total / counts[p]![i]!));
}

export async function writePlanes(
  out: WritableStore,
  { path, array, planes, row, column }: ChunkTask,
  data: TypedArray[],
): Promise<void> {
  for (const [p, plane] of planes.entries()) await writeChunk(out, path, array, [...plane, row, column], data[p]!);
}

export async function stitchChunk(
  reader: Reader,
  out: WritableStore,
  task: Tasks["stitch"]["input"],
): Promise<Tasks["stitch"]["output"]> {
  const { array, planes, pieces } = task;
  const [height, width] = array.chunkShape.slice(-2) as [number, number];
  const data = planes.map(() => allocate(array.dtype, height * width));
  const filled = new Uint8Array(height * width);
  const faults: [string, Problem][] = [];
  const written: string[] = [];
  for (let next = 0; next < pieces.length; next += READ_AHEAD) {
    const reading = pieces.slice(next, next + READ_AHEAD).map(async (piece) => {
      const {
        rect,
        transform,
        array: { shape },
      } = piece;
      const rows = spansOf(rect.y0, rect.y1, transform.sy, transform.ty, shape[piece.y]!, task.row * height, height);
      const columns = spansOf(
        rect.x0,
        rect.x1,
        transform.sx,
        transform.tx,
        shape[piece.x]!,
        task.column * width,
        width,
      );
      try {
        if (rows.length === 0 || columns.length === 0) return [];
        const means = await average(reader, piece, planes, rows, columns);
        const fill = Number(piece.array.fill);
        if (means.some((plane) => plane.some((mean) => !isUnwritten(mean, fill)))) written.push(piece.path);
        return [{ rows, columns, means }];
      } catch (error) {
        if (isPassing(error)) throw error;
        faults.push([piece.well, toProblem(error, piece.path)]);
        return [];
      }
    });
    for (const { rows, columns, means } of (await Promise.all(reading)).flat()) {
      for (const [r, row] of rows.entries()) {
        for (const [c, column] of columns.entries()) {
          const at = row.at * width + column.at;
          if (filled[at] && !(row.central && column.central)) continue;
          filled[at] = 1;
          for (let p = 0; p < data.length; p++)
            samplesOf(data[p]!)[at] = toSample(array.dtype, means[p]![r * columns.length + c]!);
        }
      }
    }
  }
  await writePlanes(out, task, data);
  return { faults, written };
}
