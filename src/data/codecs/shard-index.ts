// The table in a Zarr v3 shard that says where each of its parts lies.
import { offsetOf } from "../../model/block";
import { type ChunkEncoding, stridesOf } from "../../model/image";
import { checkCrc32c } from "./crc32c";
import { toSamples } from "./samples";

export interface ShardLayout {
  /** Parts along each axis of the array. */
  grid: number[];
  indexAtStart: boolean;
  indexBytes: number;
  indexEncoding: ChunkEncoding;
  /** Axes from slowest to fastest in the index, which differ from C order under a transpose. */
  order: number[];
}

export interface ShardPart {
  offset: number;
  length: number;
}

const NOT_WRITTEN = 2n ** 64n - 1n;
export const POINTS_OUTSIDE = "the shard's index points outside the shard";

export function parseShardIndex(bytes: Uint8Array, { indexBytes, indexEncoding }: ShardLayout): BigUint64Array {
  if (bytes.length !== indexBytes) throw new Error("it is shorter than its own index");
  const checked = indexEncoding.compressors.reduce(checkCrc32c, bytes);
  return toSamples(checked, "uint64", indexEncoding.bigEndian) as BigUint64Array;
}

export function indexOfShard(shard: Uint8Array, layout: ShardLayout): BigUint64Array {
  const { indexAtStart, indexBytes } = layout;
  return parseShardIndex(indexAtStart ? shard.slice(0, indexBytes) : shard.slice(-indexBytes), layout);
}

/** Undefined for a part that was never written. `shardBytes` is the shard's length, where that is known. */
export function findShardPart(
  index: BigUint64Array,
  { order, indexEncoding }: ShardLayout,
  position: number[],
  shardBytes = Number.MAX_SAFE_INTEGER,
): ShardPart | undefined {
  const strides = stridesOf(indexEncoding.shape, indexEncoding.order);
  const storedPosition = order.map((axis) => position[axis]!);
  const at = offsetOf(storedPosition, strides);
  const offset = index[at]!;
  const length = index[at + strides.at(-1)!]!;
  if (offset === NOT_WRITTEN && length === NOT_WRITTEN) return undefined;
  if (length === 0n || offset + length > shardBytes) throw new Error(POINTS_OUTSIDE);
  return { offset: Number(offset), length: Number(length) };
}

/** The configuration of the step `SHARD_CODEC`. The fill value is text, since an encoding has to be JSON. */
export type WholeShard = { layout: ShardLayout; inner: ChunkEncoding; fill: string };
