import { ByteCache } from "../../base/byte-cache";
import { cancellation, isCancellation, ProblemError } from "../../base/problem";
import { needsWebAssembly } from "../../data/codecs/catalog";
import { damagedChunk } from "../../data/codecs/damaged";
import { absentChunk } from "../../model/block";
import { byteWidth } from "../../model/dtype";
import { type ArrayInfo, type Chunk, product } from "../../model/image";
import type { Pyramid } from "../scene/pyramid";
import type { WorkerPool } from "./worker-pool";

/** What the cache's own bookkeeping costs for each chunk. */
const ENTRY_BYTES = 400;

const ATTEMPTS_AFTER_CRASHES = 3;

/** One level of one image. */
export interface LevelRef {
  pyramid: Pyramid;
  level: number;
  /** The level's path as it was when planned; its number changes if the levels are put in order. */
  path: string;
  array: ArrayInfo;
}

interface Loading {
  promise: Promise<Chunk>;
  controller: AbortController;
  waiting: number;
}

export const chunkBytes = (array: ArrayInfo) => product(array.chunkShape) * byteWidth(array.dtype);

export function chunkId({ pyramid, path, array }: LevelRef, coords: number[]): string {
  return `${pyramid.id}/${path}|${array.signature}|${coords}`;
}

/** Fetches and decodes each chunk once, however many tiles and planes it serves. */
export class ChunkLoader {
  readonly #cache = new ByteCache<Chunk>(0);
  readonly #loading = new Map<string, Loading>();

  #onStart = () => {};
  /** Resolves when the first chunk is asked for. */
  readonly started = new Promise<void>((resolve) => {
    this.#onStart = resolve;
  });

  constructor(readonly pool: WorkerPool) {}

  get budget(): number {
    return this.#cache.budget;
  }

  set budget(bytes: number) {
    this.#cache.budget = bytes;
  }

  cached(ref: LevelRef, coords: number[]): Chunk | undefined {
    return this.#cache.get(chunkId(ref, coords));
  }

  async get(ref: LevelRef, coords: number[], signal: AbortSignal): Promise<Chunk> {
    signal.throwIfAborted();
    const id = chunkId(ref, coords);
    const cached = this.#cache.get(id);
    if (cached) return cached;
    const loading = this.#loading.get(id) ?? this.#start(id, ref, coords);
    loading.waiting++;
    const leave = () => {
      loading.waiting--;
      // The next plan often wants the same chunk for another plane, so give it the chance to say so.
      setTimeout(() => {
        if (loading.waiting > 0 || this.#loading.get(id) !== loading) return;
        this.#loading.delete(id);
        loading.controller.abort();
      });
    };
    signal.addEventListener("abort", leave, { once: true });
    try {
      return await loading.promise;
    } finally {
      signal.removeEventListener("abort", leave);
    }
  }

  clear(): void {
    this.#cache.clear();
  }

  #start(id: string, ref: LevelRef, coords: number[]): Loading {
    const controller = new AbortController();
    this.#onStart();
    const promise = this.#load(ref, coords, controller.signal)
      .then((chunk) => {
        this.#cache.set(id, chunk, chunk.data.buffer.byteLength + ENTRY_BYTES);
        return chunk;
      })
      .finally(() => this.#loading.get(id) === loading && this.#loading.delete(id));
    const loading: Loading = { promise, controller, waiting: 0 };
    this.#loading.set(id, loading);
    return loading;
  }

  async #load(ref: LevelRef, coords: number[], signal: AbortSignal, attempt = 1): Promise<Chunk> {
    const { pyramid, path, array } = ref;
    const file = () => pyramid.reader.chunkPath(path, array, coords);
    if (array.encoding.compressors.some(needsWebAssembly)) this.pool.warm();
    const bytes = await pyramid.reader.chunk(path, array, coords, signal).catch((error) => {
      if (signal.aborted) throw cancellation();
      throw error instanceof ProblemError && !error.path ? new ProblemError(error.code, file(), error.message) : error;
    });
    if (!bytes) return absentChunk(array);
    try {
      return await this.pool.call("decode", { bytes, encoding: array.encoding });
    } catch (error) {
      // A crash takes the bytes with it, and is seldom this chunk's doing.
      if (error instanceof ProblemError && error.code === "worker_failed" && attempt < ATTEMPTS_AFTER_CRASHES)
        return this.#load(ref, coords, signal, attempt + 1);
      if (error instanceof ProblemError || isCancellation(error)) throw error;
      if (await pyramid.reader.isOutdated?.(path, array))
        throw new ProblemError("consolidated_stale", path, `The metadata of ${path} has changed.`);
      throw damagedChunk(file(), error);
    }
  }
}
