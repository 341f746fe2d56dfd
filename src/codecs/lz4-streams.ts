// Two ways to string LZ4 blocks together, neither of them the LZ4 frame format.
import { viewOf } from "../model/bytes";
import { unpackLz4Block } from "./lz4";
import { xxhash32 } from "./xxhash32";

const JAVA = { magic: "LZ4Block", headerBytes: 21, stored: 1, seed: 0x9747b28c };

function cut(bytes: Uint8Array, at: number, length: number): Uint8Array {
  if (at + length > bytes.length) throw new Error("it is cut short");
  return bytes.subarray(at, at + length);
}

/** lz4-java's block stream, which N5 calls lz4. */
export function decodeJavaLz4(bytes: Uint8Array, limit: number): Uint8Array {
  const out = new Uint8Array(Math.floor(limit));
  let length = 0;
  for (let at = 0; at < bytes.length; ) {
    const header = cut(bytes, at, JAVA.headerBytes);
    if (String.fromCharCode(...header.subarray(0, 8)) !== JAVA.magic) throw new Error("it is not an LZ4Block stream");
    const [packed, plain, checksum] = [9, 13, 17].map((i) => viewOf(header).getUint32(i, true)) as [
      number,
      number,
      number,
    ];
    if (plain === 0) break;
    if (length + plain > limit) throw new Error("it unpacks to more than a chunk holds");
    const block = cut(bytes, at + JAVA.headerBytes, packed);
    const part = out.subarray(length, length + plain);
    if (header[8]! >> 4 === JAVA.stored) part.set(block.subarray(0, plain));
    else unpackLz4Block(part, block);
    if ((xxhash32(part, JAVA.seed) & 0xfffffff) !== checksum) throw new Error("its checksum does not match");
    length += plain;
    at += JAVA.headerBytes + packed;
  }
  return out.subarray(0, length);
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
