import { LoadCache } from "../../../base/cache";
import { ProblemError } from "../../../base/problem";
import { byteWidth } from "../../../model/dtype";
import { product } from "../../../model/image";
import { shardOverhead } from "../../codecs/catalog";
import { damagedChunk } from "../../codecs/damaged";
import {
  findShardPart,
  indexOfShard,
  POINTS_OUTSIDE,
  parseShardIndex,
  type ShardLayout,
  type ShardPart,
} from "../../codecs/shard-index";
import type { Store } from "../../stores/store";
import type { ZarrArray } from "./array-metadata";

interface Shard {
  index: BigUint64Array;
  /** The whole shard, if it was small enough to take in one request. */
  bytes?: Uint8Array;
}

/** A shard with no more pixel data than this is cheaper whole than as size, index and ranges. */
const SMALL_SHARD_BYTES = 256 * 1024;
const CACHE_BYTES = 48 * 2 ** 20;

/** Reads inner chunks out of shards, and out of shards in shards, fetching each index once. */
export class ShardReader {
  readonly #store: Store;
  /** Its loads cannot be cancelled: other chunks of the shard wait for the same index. */
  readonly #cache = new LoadCache<Shard | null>({
    bytes: CACHE_BYTES,
    sizeOf: (shard) => (shard?.index.byteLength ?? 0) + (shard?.bytes?.length ?? 0),
  });

  constructor(store: Store) {
    this.#store = store;
  }

  async read(key: string, array: ZarrArray, coords: number[], signal?: AbortSignal): Promise<Uint8Array | undefined> {
    const { grid, layouts } = array.sharding!;
    // An index read under a wrong guess of the array's layout must not outlive the guess.
    let id = `${key}|${array.signature}`;
    const visited: string[] = [];
    /** How many chunks along each axis the current shard, and then its part, holds. */
    let span = grid;
    /** Where the current shard, and then its part, lies in the file. Undefined for the file itself. */
    let place: ShardPart | undefined;
    let bytes: Uint8Array | undefined;
    try {
      for (const layout of layouts) {
        visited.push(id);
        const small = isSmall(array, span);
        const shard = await this.#cache.get(id, () =>
          place ? this.#loadInner(key, array, layout, place, bytes, small) : this.#loadFile(key, layout, small),
        );
        signal?.throwIfAborted();
        if (!shard) return undefined;
        span = span.map((count, axis) => count / layout.grid[axis]!);
        const position = span.map((count, axis) => Math.floor(coords[axis]! / count) % layout.grid[axis]!);
        bytes ??= shard.bytes;
        const shardBytes = bytes?.length ?? place?.length;
        const part = orDamaged(key, () => findShardPart(shard.index, layout, position, shardBytes));
        if (!part) return undefined;
        bytes = bytes?.subarray(part.offset, part.offset + part.length);
        place = { offset: (place?.offset ?? 0) + part.offset, length: part.length };
        id += `|${position}`;
      }
      if (!place || place.length > mostChunkBytes(array)) throw damagedChunk(key, POINTS_OUTSIDE);
      // A copy, since the caller hands its buffer to a worker.
      return bytes?.slice() ?? (await this.#range(key, place, signal));
    } catch (error) {
      // The file may have been written anew, so a retry reads its indexes again.
      if (error instanceof ProblemError && error.code === "chunk_corrupt") {
        for (const each of visited) this.#cache.delete(each);
      }
      throw error;
    }
  }

  async #loadFile(key: string, layout: ShardLayout, small: boolean): Promise<Shard | null> {
    if (small) {
      const bytes = await this.#store.get(key);
      if (!bytes) return null;
      return { bytes, index: orDamaged(key, () => indexOfShard(bytes, layout)) };
    }
    const index = await (layout.indexAtStart
      ? this.#store.getRange(key, { offset: 0, length: layout.indexBytes })
      : this.#store.getSuffix(key, layout.indexBytes));
    return index ? { index: orDamaged(key, () => parseShardIndex(index, layout)) } : null;
  }

  /** `held` is the inner shard's bytes, if those of a shard around it are at hand. */
  async #loadInner(
    key: string,
    array: ZarrArray,
    layout: ShardLayout,
    place: ShardPart,
    held: Uint8Array | undefined,
    small: boolean,
  ): Promise<Shard> {
    if (held) return { index: orDamaged(key, () => indexOfShard(held, layout)) };
    if (small && place.length <= mostChunkBytes(array)) {
      const bytes = await this.#range(key, place);
      return { bytes, index: orDamaged(key, () => indexOfShard(bytes, layout)) };
    }
    const length = Math.min(layout.indexBytes, place.length);
    const offset = place.offset + (layout.indexAtStart ? 0 : place.length - length);
    const index = await this.#range(key, { offset, length });
    return { index: orDamaged(key, () => parseShardIndex(index, layout)) };
  }

  async #range(key: string, place: ShardPart, signal?: AbortSignal): Promise<Uint8Array> {
    const bytes = await this.#store.getRange(key, place, { signal });
    if (bytes?.length !== place.length) throw damagedChunk(key, POINTS_OUTSIDE);
    return bytes;
  }
}

/** Whether a shard of `span` chunks is better taken whole. */
function isSmall({ shape, chunkShape, dtype }: ZarrArray, span: number[]): boolean {
  const used = span.map((count, axis) => Math.min(count * chunkShape[axis]!, shape[axis]!));
  const oneChunk = used.every((size, axis) => size <= chunkShape[axis]!);
  return oneChunk || product(used) * byteWidth(dtype) <= SMALL_SHARD_BYTES;
}

/** More than this is a damaged index, and is not fetched. */
function mostChunkBytes({ chunkShape, dtype, encoding }: ZarrArray): number {
  return 2 * product(chunkShape) * byteWidth(dtype) + 2 ** 20 + shardOverhead(encoding.compressors);
}

function orDamaged<T>(key: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw damagedChunk(key, error);
  }
}
