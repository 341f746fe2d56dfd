import { registry } from "zarrita";
import type { CodecStep } from "../../model/image";

interface ByteCodec {
  encode(bytes: Uint8Array): Promise<Uint8Array> | Uint8Array;
  decode(bytes: Uint8Array): Promise<Uint8Array> | Uint8Array;
}

/** One of zarrita's byte codecs, for writing: its decoders do not report damage. The WebAssembly ones are fetched on first use. */
export async function libraryCodec({ name, configuration }: CodecStep): Promise<ByteCodec> {
  const codec = await registry.get(name)!();
  return codec.fromConfig(configuration, undefined as never) as unknown as ByteCodec;
}
