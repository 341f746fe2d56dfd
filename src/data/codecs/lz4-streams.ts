// Two ways to string LZ4 blocks together, neither of them the LZ4 frame format.
import { viewOf } from "../../base/bytes";
import { unpackLz4Block } from "./lz4";
import { xxhash32 } from "./xxhash32";

const JAVA = { magic: "LZ4Block", headerBytes: 21, stored: 1, packed: 2, seed: 0x9747b28c };

function cut(bytes: Uint8Array, at: number, length: number): Uint8Array {
  if (at + length > bytes.length) throw new Error("it is cut short");
  return bytes.subarray(at, at + length);
}

/** lz4-java's block stream, which N5 calls lz4. */
export function decodeJavaLz4(bytes: Uint8Array, limit: number): Uint8Array {
  const out = new Uint8Array(Math.floor(limit));
  let length = 0;
  for (let at = 0; ; ) {
    const header = cut(bytes, at, JAVA.headerBytes);
    if (String.fromCharCode(...header.subarray(0, 8)) !== JAVA.magic) throw new Error("it is not an LZ4Block stream");
    const view = viewOf(header);
    const method = view.getUint8(8) >> 4;
    const largest = 1024 << (view.getUint8(8) & 15);
    const packed = view.getUint32(9, true);
    const plain = view.getUint32(13, true);
    const checksum = view.getUint32(17, true);
    const fitsMethod = method === JAVA.packed || (method === JAVA.stored && packed === plain);
    if (!fitsMethod || plain > largest || (plain === 0 && (packed !== 0 || checksum !== 0))) {
      throw new Error("the header of an LZ4 block is damaged");
    }
    // An empty block ends the stream.
    if (plain === 0) return out.subarray(0, length);
    if (length + plain > limit) throw new Error("it unpacks to more than a chunk holds");
    const block = cut(bytes, at + JAVA.headerBytes, packed);
    const part = out.subarray(length, length + plain);
    if (method === JAVA.stored) part.set(block);
    else unpackLz4Block(part, block);
    if ((xxhash32(part, JAVA.seed) & 0xfffffff) !== checksum) throw new Error("its checksum does not match");
    length += plain;
    at += JAVA.headerBytes + packed;
  }
}

/** HDF5's filter 32004. A block as long as its contents is stored as it is. */
export function decodeHdf5Lz4(bytes: Uint8Array, limit: number): Uint8Array {
  const header = viewOf(cut(bytes, 0, 12));
  const [total, blockBytes] = [Number(header.getBigUint64(0)), header.getUint32(8)];
  if (total > limit || blockBytes === 0) throw new Error("it does not start with a plausible LZ4 header");
  const out = new Uint8Array(total);
  for (let [at, length] = [12, 0]; length < total; length += blockBytes) {
    const block = cut(bytes, at + 4, viewOf(cut(bytes, at, 4)).getUint32(0));
    const part = out.subarray(length, length + blockBytes);
    if (block.length === part.length) part.set(block);
    else unpackLz4Block(part, block);
    at += 4 + block.length;
  }
  return out;
}
