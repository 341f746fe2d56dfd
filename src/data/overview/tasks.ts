// What the indexer's threads are asked to do.

import type { JsonObject } from "../../base/json";
import { type Problem, ProblemError } from "../../base/problem";
import type { Rect, Transform } from "../../model/geometry";
import type { ArrayInfo } from "../../model/image";
import { isPassingFailure } from "../stores/absence";
import type { NewArray } from "../write/zarr-array";

/** One level of one field, placed in the mosaic. */
export interface Piece {
  well: string;
  path: string;
  array: ArrayInfo;
  x: number;
  y: number;
  /** From the level's pixels to those of the mosaic's finest level. */
  transform: Transform;
  /** What the field covers, in those pixels. */
  rect: Rect;
  /** For each of the mosaic's axes before y and x: the array's axis, and its index for each of the mosaic's. */
  lookups: { axis: number; indices: number[] }[];
}

/** One chunk's place in a mosaic level, for some planes. */
export interface ChunkTask {
  path: string;
  array: NewArray;
  row: number;
  column: number;
  /** Indices on the axes before y and x. */
  planes: number[][];
}

export interface Tasks {
  crawl: { input: { well: string }; output: [key: string, document: JsonObject][] };
  /** `pieces` go from bottom to top. Gives the faults of wells that could not be read, and which pieces held data. */
  stitch: {
    input: ChunkTask & { pieces: Piece[] };
    output: { faults: [well: string, problem: Problem][]; written: string[]; chunksDenied?: boolean };
  };
  /** `rects` are the fields, in pixels of the finer level. */
  halve: { input: ChunkTask & { finerPath: string; rects: Rect[] }; output: undefined };
}

/** The source may well answer next time, so an overview must not record this as the plate's own fault. */
export const isPassing = (error: unknown) => isPassingFailure(error) || !(error instanceof ProblemError);
