import { isCodeFailure } from "../../base/late-code";
import { LIMITS } from "../../base/limits";
import { messageOf } from "../../base/problem";
import { byteWidth } from "../../model/dtype";
import { type Chunk, type ChunkEncoding, type CodecStep, product, stridesOf } from "../../model/image";
import { CODECS, shardOverhead } from "./catalog";
import { encodedType, undoFilters } from "./filters";
import { openFrame, padBlock } from "./framed";
import { toSamples } from "./samples";
import * as usual from "./usual";

async function unpack({ name, configuration }: CodecStep, bytes: Uint8Array, limit: number): Promise<Uint8Array> {
  const codec = CODECS.get(name);
  if (!codec) throw new Error("there is no decoder for it");
  return codec.decode({ bytes, limit, configuration, usual, decodeChunk });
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
