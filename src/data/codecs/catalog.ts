import { lateModule, lateWebAssembly } from "../../base/late-code";
import { type Chunk, type ChunkEncoding, type CodecStep, product } from "../../model/image";
import type { WholeShard } from "./shard-index";
import type * as UsualDecoders from "./usual";

export const FILTERS = ["delta", "bitround", "fixedscaleoffset", "quantize", "astype"];

export const SHARD_CODEC = "sharding_indexed";

interface Decoding {
  bytes: Uint8Array;
  /** A decoder throws rather than give more bytes than this. */
  limit: number;
  configuration: CodecStep["configuration"];
  /** Handed in, so that checking metadata against the table loads no decoder. */
  usual: typeof UsualDecoders;
  decodeChunk(bytes: Uint8Array, encoding: ChunkEncoding): Promise<Chunk>;
}

interface Codec {
  /** Whether Zarr metadata may name it as a compressor. N5 and HDF5 map their own names and numbers to the table's. */
  inZarr?: true;
  decode(decoding: Decoding): Uint8Array | Promise<Uint8Array>;
}

const loadBz2 = lateModule(() => import("./bz2"));
const loadXz = lateWebAssembly("xz", () => import("./xz"));
const loadLzf = lateModule(() => import("./lzf"));
const loadLz4Streams = lateModule(() => import("./lz4-streams"));
const loadScaleOffset = lateModule(() => import("./scale-offset"));
const loadWholeShard = lateModule(() => import("./whole-shard"));

const deflate: Codec = { inZarr: true, decode: ({ usual, bytes, limit }) => usual.inflate(bytes, limit) };
const checksum = (name: Parameters<typeof UsualDecoders.verifyChecksum>[1]): Codec => ({
  inZarr: true,
  decode: ({ usual, bytes, configuration }) => usual.verifyChecksum(bytes, name, configuration.location),
});

/** Every codec from bytes to bytes, by the name of its step. */
export const CODECS = new Map<string, Codec>([
  ["blosc", { inZarr: true, decode: ({ usual, bytes, limit }) => usual.decodeBlosc(bytes, limit) }],
  ["zstd", { inZarr: true, decode: ({ usual, bytes, limit }) => usual.decodeZstd(bytes, limit) }],
  ["lz4", { inZarr: true, decode: ({ usual, bytes, limit }) => usual.decodeLz4(bytes, limit) }],
  ["gzip", deflate],
  ["zlib", deflate],
  ["bz2", { inZarr: true, decode: async ({ bytes, limit }) => (await loadBz2()).decodeBz2(bytes, limit) }],
  ["lzma", { inZarr: true, decode: async ({ bytes, limit }) => (await loadXz()).decodeXz(bytes, limit) }],
  [
    "shuffle",
    {
      inZarr: true,
      decode: ({ usual, bytes, configuration }) => usual.unshuffle(bytes, Number(configuration.elementsize ?? 4)),
    },
  ],
  ["crc32c", checksum("crc32c")],
  ["crc32", checksum("crc32")],
  ["adler32", checksum("adler32")],
  ["fletcher32", checksum("fletcher32")],
  ["lzf", { decode: async ({ bytes, limit }) => (await loadLzf()).decodeLzf(bytes, limit) }],
  ["java-lz4", { decode: async ({ bytes, limit }) => (await loadLz4Streams()).decodeJavaLz4(bytes, limit) }],
  ["hdf5-lz4", { decode: async ({ bytes, limit }) => (await loadLz4Streams()).decodeHdf5Lz4(bytes, limit) }],
  [
    "scale-offset",
    {
      decode: async ({ bytes, limit, configuration }) =>
        (await loadScaleOffset()).decodeScaleOffset(bytes, configuration.values as number[], limit),
    },
  ],
  [
    SHARD_CODEC,
    {
      decode: async ({ bytes, configuration, decodeChunk }) =>
        (await loadWholeShard()).decodeWholeShard(bytes, configuration as WholeShard, decodeChunk),
    },
  ],
]);

export const COMPRESSORS = [...CODECS.keys()].filter((name) => CODECS.get(name)?.inZarr);

/** Room for the headers and checksums around one part of a shard. */
const PART_OVERHEAD_BYTES = 1024;

export function wholeShardOf([first]: CodecStep[]): WholeShard | undefined {
  return first?.name === SHARD_CODEC ? (first.configuration as WholeShard) : undefined;
}

/** How many bytes a chunk that is a whole shard may have beyond its samples; 0 for other chunks. */
export function shardOverhead(compressors: CodecStep[]): number {
  const shard = wholeShardOf(compressors);
  if (!shard) return 0;
  const eachPart = PART_OVERHEAD_BYTES + shardOverhead(shard.inner.compressors);
  return shard.layout.indexBytes + product(shard.layout.grid) * eachPart;
}

/** Whether a step is likely to need WebAssembly, which is worth fetching early. Only the chunk itself says for sure. */
export function needsWebAssembly({ name, configuration }: CodecStep): boolean {
  if (name === SHARD_CODEC) return (configuration as WholeShard).inner.compressors.some(needsWebAssembly);
  return name === "zstd" || (name === "blosc" && (configuration.cname ?? "zstd") === "zstd");
}
