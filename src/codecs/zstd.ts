import { LIMITS } from "../model/limits";
import { libraryCodec } from "./library";

const MAGIC = 0xfd2fb528;
const [REPEAT_BLOCK, COMPRESSED_BLOCK] = [1, 2];
const LARGEST_BLOCK_BYTES = 128 * 1024;

export async function decodeZstd(bytes: Uint8Array, limit: number): Promise<Uint8Array> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes.length < 9 || view.getUint32(0, true) !== MAGIC) throw new Error("it does not start with a zstd header");
  if (isTooLarge(view, limit)) throw new Error("it unpacks to more than a chunk holds");
  return (await libraryCodec({ name: "zstd", configuration: {} })).decode(bytes);
}

/** The library allocates what a frame states, or grows without bound where a streaming writer stated nothing. */
function isTooLarge(view: DataView, limit: number): boolean {
  const descriptor = view.getUint8(4);
  const singleSegment = (descriptor & 0x20) !== 0;
  let at = 5 + (singleSegment ? 0 : 1) + [0, 1, 2, 4][descriptor & 3]!;
  if (descriptor >> 6 === 2) return view.getUint32(at, true) > limit;
  if (descriptor >> 6 === 3) return view.getBigUint64(at, true) > limit;
  if (descriptor >> 6 === 1 || singleSegment) return false;
  let [certain, possible] = [0, 0];
  for (let last = false; !last; ) {
    if (at + 3 > view.byteLength) throw new Error("it is cut short");
    const header = view.getUint16(at, true) | (view.getUint8(at + 2) << 16);
    const [type, size] = [(header >> 1) & 3, header >> 3];
    if (type === COMPRESSED_BLOCK) possible += LARGEST_BLOCK_BYTES;
    else certain += size;
    at += 3 + (type === REPEAT_BLOCK ? 1 : size);
    last = (header & 1) === 1;
  }
  return certain > limit || possible > 2 * LIMITS.chunkBytes;
}
