/** The codecs that `decodeChunk` handles, apart from it so that checking metadata loads no decoder. */
export const COMPRESSORS = ["blosc", "zstd", "lz4", "gzip", "zlib", "crc32c", "shuffle"];
export const FILTERS = ["delta", "bitround"];
