import { viewOf } from "../../base/bytes";

const MAGIC = 0xfd2fb528;
/** With any last four bits. */
const SKIPPABLE_MAGIC = 0x184d2a50;
const REPEAT_BLOCK = 1;
const COMPRESSED_BLOCK = 2;
const LARGEST_BLOCK_BYTES = 128 * 1024;

export interface SizeBounds {
  least: number;
  most: number;
}

/**
 * Follows the frames and their blocks to the end, without unpacking them, and says how much they may hold.
 * Streaming writers state no size. Throws unless the bytes are whole frames and nothing else.
 */
export function measureZstd(bytes: Uint8Array): SizeBounds {
  const view = viewOf(bytes);
  const total = { least: 0, most: 0 };
  let at = 0;
  const skip = (count: number) => {
    if (at + count > bytes.length) throw new Error("it is cut short");
    at += count;
    return at - count;
  };
  const take = (count: number) => bytes.subarray(skip(count), at).reduceRight((value, byte) => value * 256 + byte, 0);
  do {
    const magic = at + 4 <= bytes.length ? view.getUint32(at, true) : 0;
    const isSkippable = magic >>> 4 === SKIPPABLE_MAGIC >>> 4;
    if (magic !== MAGIC && !isSkippable) {
      throw new Error(at === 0 ? "it does not start with a zstd header" : "other bytes follow its end");
    }
    skip(4);
    if (isSkippable) {
      skip(take(4));
      continue;
    }
    const flags = take(1);
    const singleSegment = (flags >> 5) & 1;
    const dictionaryBytes = (1 << (flags & 3)) >> 1;
    skip(1 - singleSegment + dictionaryBytes);
    const sizeBytes = flags >> 6 ? 1 << (flags >> 6) : singleSegment;
    const stated = take(sizeBytes) + (sizeBytes === 2 ? 256 : 0);
    const blocks = { least: 0, most: 0 };
    for (let last = false; !last; ) {
      const header = take(3);
      const type = (header >> 1) & 3;
      const size = header >> 3;
      blocks.least += type === COMPRESSED_BLOCK ? 0 : size;
      blocks.most += type === COMPRESSED_BLOCK ? LARGEST_BLOCK_BYTES : size;
      skip(type === REPEAT_BLOCK ? 1 : size);
      last = (header & 1) === 1;
    }
    const checksumBytes = flags & 4;
    skip(checksumBytes);
    total.least += sizeBytes ? stated : blocks.least;
    total.most += sizeBytes ? stated : blocks.most;
  } while (at < bytes.length);
  return total;
}
