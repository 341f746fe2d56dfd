import type { CodecStep } from "../model/image";

/** The codecs that `decodeChunk` handles, apart from it so that checking metadata loads no decoder. */
export const COMPRESSORS = [
  "blosc",
  "zstd",
  "lz4",
  "gzip",
  "zlib",
  "bz2",
  "lzma",
  "shuffle",
  "crc32c",
  "crc32",
  "adler32",
  "fletcher32",
];
export const FILTERS = ["delta", "bitround", "fixedscaleoffset", "quantize", "astype"];

/** Whether a step is likely to need WebAssembly, which is worth fetching early. Only the chunk itself says for sure. */
export function needsWebAssembly({ name, configuration: { cname, shuffle } }: CodecStep): boolean {
  if (name !== "blosc") return name === "zstd";
  return (cname !== "lz4" && cname !== "lz4hc") || shuffle === 2 || shuffle === "bitshuffle";
}
