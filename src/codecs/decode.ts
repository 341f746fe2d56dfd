import { byteWidth, samplesOf, type TypedArray } from "../model/dtype";
import { type Chunk, type ChunkEncoding, type CodecStep, product, stridesOf } from "../model/image";
import { messageOf } from "../model/problem";
import { decodeBlosc } from "./blosc";
import { checkCrc32c } from "./crc32c";
import { inflate } from "./deflate";
import { libraryCodec } from "./library";
import { decodeLz4 } from "./lz4";
import { toSamples } from "./samples";
import { decodeZstd } from "./zstd";

async function unpack(step: CodecStep, bytes: Uint8Array, limit: number): Promise<Uint8Array> {
  switch (step.name) {
    case "blosc":
      return decodeBlosc(bytes, limit);
    case "zstd":
      return decodeZstd(bytes, limit);
    case "lz4":
      return decodeLz4(bytes, limit);
    case "gzip":
    case "zlib":
      return inflate(bytes, limit);
    case "crc32c":
      return checkCrc32c(bytes);
    default:
      return (await libraryCodec(step)).decode(bytes);
  }
}

function undoDelta(data: TypedArray): TypedArray {
  const sums = data.slice();
  // Numbers and bigints both add with "+"; the array's own type wraps the sum as the writer's did.
  const values = samplesOf(sums) as unknown as number[];
  for (let i = 1; i < values.length; i++) values[i]! += values[i - 1]!;
  return sums;
}

/** Turns a chunk's bytes into samples, or rejects: what does not decode to exactly one chunk is never drawn. */
export async function decodeChunk(encoded: Uint8Array, encoding: ChunkEncoding): Promise<Chunk> {
  const expected = product(encoding.shape) * byteWidth(encoding.type);
  let bytes = encoded;
  for (const step of encoding.compressors.toReversed()) {
    try {
      // Between two compressors the data can be a little larger than the chunk.
      bytes = await unpack(step, bytes, expected * 1.1 + 1024);
    } catch (error) {
      throw new Error(`${step.name}: ${messageOf(error) || "the data is not valid"}`, { cause: error });
    }
  }
  if (bytes.length !== expected) throw new Error(`it decodes to ${bytes.length} bytes instead of ${expected}`);
  let data = toSamples(bytes, encoding.type, encoding.bigEndian);
  // bitround only discards bits on writing.
  for (const { name } of encoding.filters) if (name === "delta") data = undoDelta(data);
  return { data, strides: stridesOf(encoding.shape, encoding.order) };
}

/** Fetches and compiles a WebAssembly codec before its first chunk arrives. */
export async function warmUp(name: string): Promise<void> {
  if (!["blosc", "zstd", "lz4"].includes(name)) return;
  await (await libraryCodec({ name, configuration: {} })).encode(new Uint8Array(8));
}
