import { type ArrayInfo, stridesOf } from "./image";
import type { Mapping } from "./mapping";
import { pointMapper } from "./point-mapper";

/** A rectangle of points in a coordinate system, and the level of an image to look them up in. */
export interface Lookup {
  /** The first point. */
  origin: number[];
  /** The axis and the step, along a row and from row to row. An axis of -1 does not move. */
  across: [axis: number, step: number];
  down: [axis: number, step: number];
  width: number;
  height: number;
  scale: number[];
  translation: number[];
  array: Pick<ArrayInfo, "shape" | "chunkShape">;
}

/** The points that fall inside the image, sorted by the chunk that holds them. */
export interface Located {
  /** Each chunk's coordinates, and where its points end in `points`. */
  chunks: { coords: number[]; end: number }[];
  /** Row-major positions in the rectangle. */
  points: Uint32Array;
  /** For each position in the rectangle, its index in its chunk, one number for each axis. */
  within: Uint32Array;
}

/** Finds the stored pixel under each point. There is no interpolation, so what is drawn are stored values. */
export function locatePoints(
  fromSystem: Mapping,
  { origin, across, down, width, height, scale, translation, array }: Lookup,
): Located {
  const { shape, chunkShape } = array;
  const [rank, map] = [shape.length, pointMapper(fromSystem)];
  const chunkStrides = stridesOf(shape.map((size, axis) => Math.ceil(size / chunkShape[axis]!)));
  const [point, mapped] = [Float64Array.from(origin), new Float64Array(rank)];
  const within = new Uint32Array(width * height * rank);
  const byChunk = new Map<number, number[]>();
  for (let at = 0; at < width * height; at++) {
    if (across[0] >= 0) point[across[0]] = origin[across[0]]! + (at % width) * across[1];
    if (down[0] >= 0) point[down[0]] = origin[down[0]]! + Math.floor(at / width) * down[1];
    map(point, mapped);
    let [chunk, axis] = [0, 0];
    for (; axis < rank; axis++) {
      const index = Math.floor((mapped[axis]! - translation[axis]!) / scale[axis]! + 0.5 + 1e-9);
      if (!(index >= 0 && index < shape[axis]!)) break;
      chunk += Math.floor(index / chunkShape[axis]!) * chunkStrides[axis]!;
      within[at * rank + axis] = index % chunkShape[axis]!;
    }
    if (axis === rank && !byChunk.get(chunk)?.push(at)) byChunk.set(chunk, [at]);
  }
  const points = new Uint32Array(width * height);
  let end = 0;
  const chunks = [...byChunk].map(([chunk, own]) => {
    points.set(own, end);
    end += own.length;
    return {
      coords: chunkStrides.map(
        (stride, axis) => Math.floor(chunk / stride) % Math.ceil(shape[axis]! / chunkShape[axis]!),
      ),
      end,
    };
  });
  return { chunks, points, within };
}
