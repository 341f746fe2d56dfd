import { encodedType } from "../../codecs/filters";
import { byteWidth } from "../../model/dtype";
import { type ChunkEncoding, product } from "../../model/image";

const ZSTD_MAGIC = 0xfd2fb528;

/** Follows the blocks of a frame to its end, which must be the end of the bytes. */
function isWholeZstd(view: DataView): boolean {
  if (view.getUint32(0, true) !== ZSTD_MAGIC) return false;
  const flags = view.getUint8(4);
  const single = (flags >> 5) & 1;
  let at = 5 + (1 - single) + [0, 1, 2, 4][flags & 3]! + [single, 2, 4, 8][flags >> 6]!;
  while (at + 3 <= view.byteLength) {
    const header = view.getUint16(at, true) | (view.getUint8(at + 2) << 16);
    at += 3 + (((header >> 1) & 3) === 1 ? 1 : header >> 3);
    if (header & 1) return at + (flags & 4) === view.byteLength;
  }
  return false;
}

/**
 * Whether a chunk's framing says that it is complete, which takes no decoding. It shows truncation and foreign
 * content, but not damage in between. False also where it cannot tell.
 */
export function looksWhole(bytes: Uint8Array, encoding: ChunkEncoding): boolean {
  const expected = product(encoding.shape) * byteWidth(encodedType(encoding));
  const [codec, ...more] = encoding.compressors;
  if (!codec) return bytes.length === expected;
  if (more.length > 0 || bytes.length < 18) return false;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  switch (codec.name) {
    case "blosc":
      return bytes[0]! <= 2 && view.getUint32(4, true) === expected && view.getUint32(12, true) === bytes.length;
    case "gzip":
      return view.getUint16(0) === 0x1f8b && view.getUint32(bytes.length - 4, true) === expected;
    case "zstd":
      return isWholeZstd(view);
    default:
      return false;
  }
}
