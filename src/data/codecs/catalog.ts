import { type CodecStep, product } from "../../model/image";
import type { WholeShard } from "./shard-index";

export const SHARD_CODEC = "sharding_indexed";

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
