import { libraryCodec } from "./library";

/** numcodecs' form: the decoded length as four bytes, then one LZ4 block. */
export async function decodeLz4(bytes: Uint8Array, limit: number): Promise<Uint8Array> {
  if (bytes.length < 4 || new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true) > limit) {
    throw new Error("it does not start with a plausible LZ4 length");
  }
  return (await libraryCodec({ name: "lz4", configuration: {} })).decode(bytes);
}
