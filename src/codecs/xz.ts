import xz from "xz-decompress";
import { collect } from "../model/bytes";

const MAGIC = [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0];
const FOOTER = [0x59, 0x5a];

export async function decodeXz(bytes: Uint8Array, limit: number): Promise<Uint8Array> {
  if (MAGIC.some((byte, i) => bytes[i] !== byte)) throw new Error("it does not start with an xz header");
  // The library waits for more input where a stream stops early.
  const end = bytes.findLastIndex((byte) => byte !== 0) + 1;
  if (FOOTER.some((byte, i) => bytes[end - 2 + i] !== byte)) throw new Error("it is cut short");
  const whole = await collect(new xz.XzReadableStream(new Blob([bytes as Uint8Array<ArrayBuffer>]).stream()), limit);
  if (!whole) throw new Error("it unpacks to more than a chunk holds");
  return whole;
}
