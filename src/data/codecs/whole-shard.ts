// A shard that was compressed or checksummed as a whole cannot be read in parts, so it is decoded as one chunk.
import { copyBox, indicesBetween, offsetOf } from "../../model/block";
import { allocate, bytesOf, isBigInt, memoryType, samplesOf } from "../../model/dtype";
import { type Chunk, type ChunkEncoding, product, stridesOf } from "../../model/image";
import { findShardPart, indexOfShard, type WholeShard } from "./shard-index";

/** Gives the shard's samples in C order, as they are in memory. */
export async function decodeWholeShard(
  bytes: Uint8Array,
  { layout, inner, fill }: WholeShard,
  decodePart: (bytes: Uint8Array, encoding: ChunkEncoding) => Promise<Chunk>,
): Promise<Uint8Array> {
  const index = indexOfShard(bytes, layout);
  const dtype = memoryType(inner.type);
  const shape = layout.grid.map((count, axis) => count * inner.shape[axis]!);
  const whole = { data: allocate(dtype, product(shape)), strides: stridesOf(shape) };
  samplesOf(whole.data).fill(isBigInt(dtype) ? BigInt(fill) : Number(fill));
  const first = shape.map(() => 0);
  for (const position of indicesBetween(first, layout.grid)) {
    const part = findShardPart(index, layout, position, bytes.length);
    if (!part) continue;
    const chunk = await decodePart(bytes.subarray(part.offset, part.offset + part.length), inner);
    const corner = position.map((i, axis) => i * inner.shape[axis]!);
    copyBox(chunk, 0, whole, offsetOf(corner, whole.strides), inner.shape);
  }
  return bytesOf(whole.data);
}
