// Blosc's container around LZ4, which most OME-Zarr writers make by default. The Blosc library is 600 kB, and
// compiling it takes the cores just when the first picture needs them, so it is left to the other kinds.
import { viewOf } from "../model/bytes";
import { unpackLz4Block } from "./lz4";
import { unshuffleInto } from "./shuffle";

export const BLOSC_HEADER_BYTES = 16;
const FLAGS = { byteShuffle: 1, stored: 2, bitShuffle: 4, reserved: 8, unsplit: 16 };
const LZ4 = 1;
/** A block is packed as one stream for each byte of an element, if elements are this narrow and this many. */
const SPLIT = { widest: 16, fewest: 128 };

export function isBloscLz4([version, , flags = 0]: Uint8Array): boolean {
  return version === 2 && flags >> 5 === LZ4 && !(flags & (FLAGS.bitShuffle | FLAGS.reserved));
}

export function decodeBloscLz4(bytes: Uint8Array): Uint8Array {
  const view = viewOf(bytes);
  const [flags, width, total, blockBytes] = [bytes[2]!, bytes[3]!, view.getUint32(4, true), view.getUint32(8, true)];
  const within = (at: number, length: number) => {
    if (at + length > bytes.length) throw new Error("a block lies past its end");
    return at;
  };
  if (flags & FLAGS.stored) return bytes.slice(within(BLOSC_HEADER_BYTES, total), BLOSC_HEADER_BYTES + total);
  if (width === 0 || blockBytes === 0) throw new Error("its Blosc header is damaged");

  const splits = !(flags & FLAGS.unsplit) && width <= SPLIT.widest && blockBytes / width >= SPLIT.fewest;
  const out = new Uint8Array(total);
  const shuffled = flags & FLAGS.byteShuffle && width > 1 ? new Uint8Array(Math.min(total, blockBytes)) : undefined;
  for (let index = 0; index * blockBytes < total; index++) {
    const target = out.subarray(index * blockBytes, (index + 1) * blockBytes);
    const block = shuffled?.subarray(0, target.length) ?? target;
    const streamBytes = splits && block.length === blockBytes ? blockBytes / width : block.length;
    let at = view.getUint32(within(BLOSC_HEADER_BYTES + 4 * index, 4), true);
    for (let filled = 0; filled < block.length; filled += streamBytes) {
      const length = view.getUint32(within(at, 4), true);
      const stream = bytes.subarray(within(at + 4, length), at + 4 + length);
      // A stream that would not shrink is stored as it is.
      if (length === streamBytes) block.set(stream, filled);
      else unpackLz4Block(block.subarray(filled, filled + streamBytes), stream);
      at += 4 + length;
    }
    if (shuffled) unshuffleInto(target, block, width);
  }
  return out;
}
