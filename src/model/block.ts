import { forEachLimited } from "../base/concurrency";
import { allocate, type DType, samplesOf, type TypedArray } from "./dtype";
import { type ArrayInfo, type Chunk, product, stridesOf } from "./image";

/** Calls `visit` for every index from `from` up to `to`, last axis fastest. The array is reused between calls. */
export function forEachIndex(from: number[], to: number[], visit: (index: number[]) => void): void {
  if (from.some((start, axis) => start >= to[axis]!)) return;
  const index = [...from];
  for (let axis = 0; axis >= 0; ) {
    visit(index);
    for (axis = index.length - 1; axis >= 0 && ++index[axis]! >= to[axis]!; axis--) index[axis] = from[axis]!;
  }
}

export function indicesBetween(from: number[], to: number[]): number[][] {
  const all: number[][] = [];
  forEachIndex(from, to, (index) => all.push([...index]));
  return all;
}

export const offsetOf = (index: number[], strides: number[]) =>
  index.reduce((sum, i, axis) => sum + i * strides[axis]!, 0);

/** Copies a box of `shape` between strided arrays, starting at the given offsets. */
export function copyBox(
  source: Chunk,
  sourceOffset: number,
  target: Chunk,
  targetOffset: number,
  shape: number[],
): void {
  const [from, to] = [samplesOf(source.data), samplesOf(target.data)];
  const [run = 1, fromStep = 1, toStep = 1] = [shape.at(-1), source.strides.at(-1), target.strides.at(-1)];
  const outer = shape.slice(0, -1);
  forEachIndex(
    outer.map(() => 0),
    outer,
    (index) => {
      const [a, b] = [sourceOffset + offsetOf(index, source.strides), targetOffset + offsetOf(index, target.strides)];
      if (fromStep === 1 && toStep === 1) to.set(from.subarray(a, a + run), b);
      else for (let i = 0; i < run; i++) to[b + i * toStep] = from[a + i * fromStep]!;
    },
  );
}

/** A dense C-order copy of a strided box. */
export function gather(source: Chunk, offset: number, shape: number[], dtype: DType): TypedArray {
  const data = allocate(dtype, product(shape));
  copyBox(source, offset, { data, strides: stridesOf(shape) }, 0, shape);
  return data;
}

export function absentChunk(array: ArrayInfo): Chunk {
  const data = allocate(array.dtype, 1);
  samplesOf(data)[0] = array.fill;
  return { data, strides: array.shape.map(() => 0), absent: true };
}

/** The coordinates of the chunks that hold a box. */
export function chunksOf({ chunkShape }: Pick<ArrayInfo, "chunkShape">, from: number[], to: number[]): number[][] {
  if (from.some((start, axis) => start >= to[axis]!)) return [];
  return indicesBetween(
    from.map((start, axis) => Math.floor(start / chunkShape[axis]!)),
    to.map((stop, axis) => Math.ceil(stop / chunkShape[axis]!)),
  );
}

const PARALLEL_CHUNKS = 16;

/** Assembles the box from `from` up to `to` in C order, holding only a few chunks at a time. */
export async function readBox(
  array: ArrayInfo,
  from: number[],
  to: number[],
  getChunk: (coords: number[]) => Promise<Chunk>,
): Promise<TypedArray> {
  const shape = to.map((stop, axis) => stop - from[axis]!);
  const target = { data: allocate(array.dtype, product(shape)), strides: stridesOf(shape) };
  await forEachLimited(chunksOf(array, from, to), PARALLEL_CHUNKS, async (coords) => {
    const chunk = await getChunk(coords);
    const origin = coords.map((i, axis) => i * array.chunkShape[axis]!);
    const start = origin.map((value, axis) => Math.max(value, from[axis]!));
    const size = start.map((value, axis) => Math.min(origin[axis]! + array.chunkShape[axis]!, to[axis]!) - value);
    const within = (corner: number[]) => start.map((value, axis) => value - corner[axis]!);
    copyBox(chunk, offsetOf(within(origin), chunk.strides), target, offsetOf(within(from), target.strides), size);
  });
  return target.data;
}

/** Whether a value is what an unwritten pixel holds. Writers that declare another fill value still pad with 0. */
export const isUnwritten = (value: number, fill: number) => value === fill || value === 0 || Number.isNaN(value);
