// The decoders that most data needs. They come with `decodeChunk`, so that a first picture waits for no further script.
export { decodeBlosc } from "./blosc";
export { verifyChecksum } from "./checksums";
export { inflate } from "./deflate";
export { decodeLz4 } from "./lz4";
export { unshuffle } from "./shuffle";
export { decodeZstd } from "./zstd";
