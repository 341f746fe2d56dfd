import { isCodeFailure, lateModule, lateWebAssembly } from "../../base/late-code";
import { LIMITS } from "../../base/limits";
import { messageOf } from "../../base/problem";
import { byteWidth } from "../../model/dtype";
import { type Chunk, type ChunkEncoding, type CodecStep, product, stridesOf } from "../../model/image";
import { decodeBlosc } from "./blosc";
import { SHARD_CODEC, shardOverhead } from "./catalog";
import { verifyChecksum } from "./checksums";
import { inflate } from "./deflate";
import { encodedType, undoFilters } from "./filters";
import { openFrame, padBlock } from "./framed";
import { decodeLz4 } from "./lz4";
import { toSamples } from "./samples";
import type { WholeShard } from "./shard-index";
import { unshuffle } from "./shuffle";
import { decodeZstd } from "./zstd";

const loadBz2 = lateModule(() => import("./bz2"));
const loadXz = lateWebAssembly("xz", () => import("./xz"));
const loadLzf = lateModule(() => import("./lzf"));
const loadLz4Streams = lateModule(() => import("./lz4-streams"));
const loadScaleOffset = lateModule(() => import("./scale-offset"));
const loadWholeShard = lateModule(() => import("./whole-shard"));

/** Throws rather than give more than `limit` bytes. */
type Decoder = (
  bytes: Uint8Array,
  limit: number,
  configuration: CodecStep["configuration"],
) => Uint8Array | Promise<Uint8Array>;

const checksum =
  (name: Parameters<typeof verifyChecksum>[1]): Decoder =>
  (bytes, _, { location }) =>
    verifyChecksum(bytes, name, location);

/** Every codec from bytes to bytes. Formats import only its names, as a type, so that checking metadata loads no decoder. */
const CODECS = {
  blosc: decodeBlosc,
  zstd: decodeZstd,
  lz4: decodeLz4,
  gzip: inflate,
  zlib: inflate,
  bz2: async (bytes, limit) => (await loadBz2()).decodeBz2(bytes, limit),
  lzma: async (bytes, limit) => (await loadXz()).decodeXz(bytes, limit),
  lzf: async (bytes, limit) => (await loadLzf()).decodeLzf(bytes, limit),
  "java-lz4": async (bytes, limit) => (await loadLz4Streams()).decodeJavaLz4(bytes, limit),
  "hdf5-lz4": async (bytes, limit) => (await loadLz4Streams()).decodeHdf5Lz4(bytes, limit),
  "scale-offset": async (bytes, limit, { values }) =>
    (await loadScaleOffset()).decodeScaleOffset(bytes, values as number[], limit),
  [SHARD_CODEC]: async (bytes, _, shard) =>
    (await loadWholeShard()).decodeWholeShard(bytes, shard as WholeShard, decodeChunk),
  shuffle: (bytes, _, { elementsize }) => unshuffle(bytes, Number(elementsize ?? 4)),
  crc32c: checksum("crc32c"),
  crc32: checksum("crc32"),
  adler32: checksum("adler32"),
  fletcher32: checksum("fletcher32"),
} satisfies Record<string, Decoder>;

export type CodecName = keyof typeof CODECS;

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
      const decode: Decoder | undefined = CODECS[step.name as CodecName];
      if (!decode) throw new Error("there is no decoder for it");
      bytes = await decode(bytes, limit, step.configuration);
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
