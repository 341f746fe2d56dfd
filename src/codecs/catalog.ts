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
