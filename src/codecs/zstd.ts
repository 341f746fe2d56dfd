import { libraryCodec } from "./library";

const MAGIC = 0xfd2fb528;

export async function decodeZstd(bytes: Uint8Array, limit: number): Promise<Uint8Array> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes.length < 9 || view.getUint32(0, true) !== MAGIC) throw new Error("it does not start with a zstd header");
  if (declaredSize(view) > limit) throw new Error("it unpacks to more than a chunk holds");
  return (await libraryCodec({ name: "zstd", configuration: {} })).decode(bytes);
}

/** The frame's content size where it takes four or eight bytes; smaller ones need no check. */
function declaredSize(view: DataView): number {
  const descriptor = view.getUint8(4);
  const at = 5 + (descriptor & 0x20 ? 0 : 1) + [0, 1, 2, 4][descriptor & 3]!;
  if (descriptor >> 6 === 2) return view.getUint32(at, true);
  return descriptor >> 6 === 3 ? Number(view.getBigUint64(at, true)) : 0;
}
