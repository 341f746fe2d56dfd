import { viewOf } from "../../../base/bytes";
import { offsetOf } from "../../../model/block";
import { product, stridesOf } from "../../../model/image";

/** A dataset's samples as chunks, whether or not the file has them so. */
export interface Storage {
  chunkShape: number[];
  read(coords: number[], signal?: AbortSignal): Promise<Uint8Array | undefined>;
}

export const NO_FILTERS = 0xffffffff;
const MASK_BYTES = 8;
/** Contiguous data is read in runs of about this size, which stand in for chunks. */
const RUN_BYTES = 256 * 1024;
/** A longer row is mostly out of view, so it is worth a request for each row to fetch only a piece. */
const WIDE = { rowBytes: 64 * 1024, pieceBytes: 8 * 1024, rows: 16 };

/** Puts the filter mask in front, as the decoder expects, in eight bytes so that raw samples stay aligned. */
export function framed(bytes: Uint8Array, mask: number, length = bytes.length): Uint8Array {
  const frame = new Uint8Array(MASK_BYTES + length);
  viewOf(frame).setUint32(0, mask, true);
  frame.set(bytes, MASK_BYTES);
  return frame;
}

type ReadRun = (at: number, length: number, signal?: AbortSignal) => Promise<Uint8Array | undefined>;

/** Cuts C-ordered samples into chunks of one run of bytes each, or of a few where rows are wide. */
export function inRuns(shape: number[], width: number, read: ReadRun): Storage {
  const strides = stridesOf(shape);
  // A short last axis is a pixel's channels.
  const rowsAxis = shape.length - (shape.at(-1)! <= 4 ? 3 : 2);
  const isWide = (strides[rowsAxis] ?? 0) * width > WIDE.rowBytes;
  const runBytes = isWide ? WIDE.pieceBytes : RUN_BYTES;
  const run = shape.map((size, axis) =>
    Math.max(1, Math.min(size, Math.floor(runBytes / width / (strides[axis] || 1)))),
  );
  const chunkShape = isWide ? run.with(rowsAxis, WIDE.rows) : run;
  return {
    chunkShape,
    async read(coords, signal) {
      const start = coords.map((index, axis) => index * chunkShape[axis]!);
      const count = product(run.map((size, axis) => Math.min(size, shape[axis]! - start[axis]!)));
      const rows = isWide ? Math.min(WIDE.rows, shape[rowsAxis]! - start[rowsAxis]!) : 1;
      const startOf = (row: number) => offsetOf(start, strides) + row * (strides[rowsAxis] ?? 0);
      const parts = await Promise.all(
        Array.from({ length: rows }, (_, row) => read(startOf(row) * width, count * width, signal)),
      );
      if (!parts[0]) return undefined;
      const frame = framed(new Uint8Array(), NO_FILTERS, product(chunkShape) * width);
      for (const [row, part] of parts.entries()) frame.set(part!, MASK_BYTES + row * product(run) * width);
      return frame;
    },
  };
}
