// Chunks that say something about themselves before their compressed samples begin.
import { viewOf } from "../../base/bytes";
import { byteWidth } from "../../model/dtype";
import { type ChunkEncoding, type CodecStep, product, stridesOf } from "../../model/image";

export interface Frame {
  payload: Uint8Array;
  compressors: CodecStep[];
  /** Of the samples that are stored, which at an array's edge may be fewer than a chunk's. */
  shape: number[];
}

const [VARLENGTH_MODE, OBJECT_MODE] = [1, 2];

function n5Frame(bytes: Uint8Array, { shape: full, compressors }: ChunkEncoding): Frame {
  const view = viewOf(bytes);
  if (bytes.length < 4) throw new Error("it is too short for an N5 block");
  const [mode, rank] = [view.getUint16(0), view.getUint16(2)];
  if (mode === OBJECT_MODE) throw new Error("it holds a serialised object, not samples");
  const start = 4 + 4 * rank + (mode === VARLENGTH_MODE ? 4 : 0);
  if (mode > OBJECT_MODE || rank > full.length || start > bytes.length) {
    throw new Error("it does not start with an N5 block header");
  }
  // Channels and time points that are datasets of their own add axes in front, which the header does not know.
  const shape = full.map((_, axis) => full.length - 1 - axis).map((i) => (i < rank ? view.getUint32(4 + 4 * i) : 1));
  if (shape.some((size, axis) => size > full[axis]!)) throw new Error("its header states more than the block size");
  if (mode === VARLENGTH_MODE && view.getUint32(start - 4) !== product(shape)) {
    throw new Error(`it holds ${view.getUint32(start - 4)} values for ${product(shape)} pixels`);
  }
  return { payload: bytes.subarray(start), compressors, shape };
}

/** The reader puts the chunk's filter mask in front: a set bit is a filter that the writer skipped. */
function hdf5Frame(bytes: Uint8Array, { shape, compressors }: ChunkEncoding): Frame {
  const mask = viewOf(bytes).getUint32(0, true);
  return { payload: bytes.subarray(8), compressors: compressors.filter((_, i) => !((mask >>> i) & 1)), shape };
}

export const openFrame = (bytes: Uint8Array, encoding: ChunkEncoding): Frame =>
  encoding.framing === "n5" ? n5Frame(bytes, encoding) : hdf5Frame(bytes, encoding);

/** Spreads the rows of a truncated block, of `shape`, over a whole chunk. */
export function padBlock(bytes: Uint8Array, shape: number[], { shape: full, type }: ChunkEncoding): Uint8Array {
  const width = byteWidth(type);
  if (bytes.length === product(full) * width) return bytes;
  const whole = new Uint8Array(product(full) * width);
  const [strides, rowBytes] = [stridesOf(full), shape.at(-1)! * width];
  for (let row = 0; row * rowBytes < bytes.length; row++) {
    let at = 0;
    for (let axis = shape.length - 2, rest = row; axis >= 0; rest = Math.floor(rest / shape[axis--]!)) {
      at += (rest % shape[axis]!) * strides[axis]!;
    }
    whole.set(bytes.subarray(row * rowBytes, (row + 1) * rowBytes), at * width);
  }
  return whole;
}
