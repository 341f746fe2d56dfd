import { isCodeFailure, lateModule, lateWebAssembly } from "../../base/late-code";
import { LIMITS } from "../../base/limits";
import { messageOf } from "../../base/problem";
import { byteWidth } from "../../model/dtype";
import { type Chunk, type ChunkEncoding, type CodecStep, product, stridesOf } from "../../model/image";
import { decodeBlosc } from "./blosc";
import { SHARD_CODEC, shardOverhead, type WholeShard } from "./catalog";
import { verifyChecksum } from "./checksums";
import { inflate } from "./deflate";
import { encodedType, undoFilters } from "./filters";
import { openFrame, padBlock } from "./framed";
import { decodeLz4 } from "./lz4";
import { toSamples } from "./samples";
import { unshuffle } from "./shuffle";
import { decodeZstd } from "./zstd";

const loadBz2 = lateModule(() => import("./bz2"));
const loadXz = lateWebAssembly("xz", () => import("./xz"));
const loadLzf = lateModule(() => import("./lzf"));
const loadLz4Streams = lateModule(() => import("./lz4-streams"));
const loadScaleOffset = lateModule(() => import("./scale-offset"));
const loadWholeShard = lateModule(() => import("./whole-shard"));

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
    case "bz2":
      return (await loadBz2()).decodeBz2(bytes, limit);
    case "lzma":
      return (await loadXz()).decodeXz(bytes, limit);
    case "lzf":
      return (await loadLzf()).decodeLzf(bytes, limit);
    case "java-lz4":
      return (await loadLz4Streams()).decodeJavaLz4(bytes, limit);
    case "hdf5-lz4":
      return (await loadLz4Streams()).decodeHdf5Lz4(bytes, limit);
    case "scale-offset":
      return (await loadScaleOffset()).decodeScaleOffset(bytes, step.configuration.values as number[], limit);
    case SHARD_CODEC:
      return (await loadWholeShard()).decodeWholeShard(bytes, step.configuration as WholeShard, decodeChunk);
    case "shuffle":
      return unshuffle(bytes, Number(step.configuration.elementsize ?? 4));
    case "crc32c":
    case "crc32":
    case "adler32":
    case "fletcher32":
      return verifyChecksum(bytes, step.name, step.configuration.location);
    default:
      throw new Error("there is no decoder for it");
  }
}

/** Turns a chunk's bytes into samples, or rejects: what does not decode to exactly one chunk is never drawn. */
export async function decodeChunk(encoded: Uint8Array, encoding: ChunkEncoding): Promise<Chunk> {
  const type = encodedType(encoding);
  const frame = encoding.framing ? openFrame(encoded, encoding) : { ...encoding, payload: encoded };
  const expected = product(frame.shape) * byteWidth(type);
  // Between two compressors the data can be a little larger than the chunk.
  const limit = expected * 1.1 + 1024 + Math.min(shardOverhead(frame.compressors), LIMITS.shardIndexBytes * 2);
  let bytes = frame.payload;
  for (const step of frame.compressors.toReversed()) {
    try {
      bytes = await unpack(step, bytes, limit);
    } catch (error) {
      if (isCodeFailure(error)) throw error;
      throw new Error(`${step.name}: ${messageOf(error) || "the data is not valid"}`, { cause: error });
    }
  }
  if (bytes.length !== expected) throw new Error(`it decodes to ${bytes.length} bytes instead of ${expected}`);
  if (encoding.framing) bytes = padBlock(bytes, frame.shape, encoding);
  const data = undoFilters(toSamples(bytes, type, encoding.bigEndian), encoding);
  return { data, strides: stridesOf(encoding.shape, encoding.order) };
}
