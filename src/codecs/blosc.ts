import { BLOSC_HEADER_BYTES, decodeBloscLz4, isBloscLz4 } from "./blosc-lz4";
import { libraryCodec } from "./library";

/** The library trusts the header, and returns noise for a truncated buffer, so check it first. */
export async function decodeBlosc(bytes: Uint8Array, limit: number): Promise<Uint8Array> {
  if (bytes.length < BLOSC_HEADER_BYTES || bytes[0]! > 2) throw new Error("it does not start with a Blosc header");
  const header = new DataView(bytes.buffer, bytes.byteOffset, BLOSC_HEADER_BYTES);
  const [decoded, stored] = [header.getUint32(4, true), header.getUint32(12, true)];
  if (stored > bytes.length) throw new Error(`it is cut short: ${bytes.length} of ${stored} bytes are there`);
  if (decoded > limit) throw new Error(`it unpacks to ${decoded} bytes, more than a chunk holds`);
  if (isBloscLz4(bytes)) return decodeBloscLz4(bytes.subarray(0, stored));
  // A Blosc buffer describes itself; the configuration matters only for writing.
  return (await libraryCodec({ name: "blosc", configuration: {} })).decode(bytes.subarray(0, stored));
}
