import { byteWidth } from "../../../model/dtype";
import { type ChunkEncoding, product } from "../../../model/image";
import { encodedType } from "../../codecs/filters";
import { measureZstd } from "../../codecs/zstd-frames";

function isWholeZstd(bytes: Uint8Array, expected: number): boolean {
  try {
    const { least, most } = measureZstd(bytes);
    return least <= expected && expected <= most;
  } catch {
    return false;
  }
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
      return bytes[0] === 2 && view.getUint32(4, true) === expected && view.getUint32(12, true) === bytes.length;
    case "gzip":
      return view.getUint16(0) === 0x1f8b && view.getUint32(bytes.length - 4, true) === expected;
    case "zstd":
      return isWholeZstd(bytes, expected);
    default:
      return false;
  }
}
