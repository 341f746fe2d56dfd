import { checkCrc32c } from "../../codecs/crc32c";
import { damagedChunk } from "../../codecs/damaged";
import { toSamples } from "../../codecs/samples";
import { offsetOf } from "../../model/block";
import { ByteCache } from "../../model/byte-cache";
import { isWebPage } from "../../model/bytes";
import { byteWidth } from "../../model/dtype";
import { product, stridesOf } from "../../model/image";
import { webPageInstead } from "../../stores/absence";
import type { Store } from "../../stores/store";
import type { Sharding, ZarrArray } from "./array-metadata";

interface Shard {
  index: BigUint64Array;
  /** The whole file, if it was small enough to take in one request. */
  bytes?: Uint8Array;
}

const NOT_WRITTEN = 2n ** 64n - 1n;
/** A shard with no more pixel data than this is cheaper whole than as size, index and ranges. */
const SMALL_SHARD_BYTES = 256 * 1024;
const CACHE_BYTES = 48 * 2 ** 20;

/** Reads inner chunks out of shards, fetching each shard's index once. */
export class ShardReader {
  readonly #store: Store;
  readonly #cache = new ByteCache<Shard | null>(CACHE_BYTES);
  readonly #loading = new Map<string, Promise<Shard | null>>();

  constructor(store: Store) {
    this.#store = store;
  }

  async read(key: string, array: ZarrArray, coords: number[], signal?: AbortSignal): Promise<Uint8Array | undefined> {
    const { grid, order, indexEncoding } = array.sharding!;
    const shard = await this.#shard(key, array);
    signal?.throwIfAborted();
    if (!shard) return undefined;
    const strides = stridesOf(indexEncoding.shape, indexEncoding.order);
    const at = offsetOf(
      order.map((axis) => coords[axis]! % grid[axis]!),
      strides,
    );
    const [start, size] = [shard.index[at]!, shard.index[at + strides.at(-1)!]!];
    if (start === NOT_WRITTEN && size === NOT_WRITTEN) return undefined;
    const [offset, length] = [Number(start), Number(size)];
    const plausible =
      Number.isSafeInteger(offset + length) &&
      length > 0 &&
      length <= 2 * product(array.chunkShape) * byteWidth(array.dtype) + 2 ** 20;
    if (plausible) {
      const bytes =
        shard.bytes?.slice(offset, offset + length) ??
        (await this.#store.getRange(key, { offset, length }, { signal }));
      if (bytes?.length === length) return bytes;
    }
    this.#cache.delete(cacheKey(key, array));
    throw damagedChunk(key, "the shard's index points outside the file");
  }

  /** Not cancellable: other chunks of the shard wait for the same index. */
  async #shard(key: string, array: ZarrArray): Promise<Shard | null> {
    const id = cacheKey(key, array);
    const cached = this.#cache.get(id);
    if (cached !== undefined) return cached;
    let loading = this.#loading.get(id);
    if (!loading) {
      loading = this.#load(key, array)
        .then((shard) => {
          this.#cache.set(id, shard, 256 + (shard?.index.byteLength ?? 0) + (shard?.bytes?.length ?? 0));
          return shard;
        })
        .finally(() => this.#loading.delete(id));
      this.#loading.set(id, loading);
    }
    return loading;
  }

  async #load(key: string, array: ZarrArray): Promise<Shard | null> {
    const sharding = array.sharding!;
    const { grid, indexAtStart, indexBytes } = sharding;
    const used = grid.map((count, axis) => Math.min(count * array.chunkShape[axis]!, array.shape[axis]!));
    const oneChunk = used.every((size, axis) => size <= array.chunkShape[axis]!);
    if (oneChunk || product(used) * byteWidth(array.dtype) <= SMALL_SHARD_BYTES) {
      const bytes = await this.#store.get(key);
      if (!bytes) return null;
      if (isWebPage(bytes)) throw webPageInstead(key);
      return {
        bytes,
        index: parseIndex(key, indexAtStart ? bytes.slice(0, indexBytes) : bytes.slice(-indexBytes), sharding),
      };
    }
    const index = await (indexAtStart
      ? this.#store.getRange(key, { offset: 0, length: indexBytes })
      : this.#store.getSuffix(key, indexBytes));
    return index ? { index: parseIndex(key, index, sharding) } : null;
  }
}

/** An index read under a wrong guess of the array's layout must not outlive the guess. */
const cacheKey = (key: string, array: ZarrArray) => `${key}|${array.signature}`;

function parseIndex(key: string, bytes: Uint8Array, { indexBytes, indexEncoding }: Sharding): BigUint64Array {
  try {
    if (bytes.length !== indexBytes) throw new Error("it is shorter than its own index");
    const checked = indexEncoding.compressors.reduce(checkCrc32c, bytes);
    return toSamples(checked, "uint64", indexEncoding.bigEndian) as BigUint64Array;
  } catch (error) {
    throw damagedChunk(key, error);
  }
}
