import { ByteCache } from "./byte-cache";

export interface CacheLimit<Value> {
  bytes: number;
  sizeOf(value: Value): number;
}

/** What an entry costs beside its value, so that a budget also bounds the number of tiny ones. */
const ENTRY_BYTES = 256;

/**
 * Loads each key once, however many ask for it. A failure is not kept, so the next to ask tries again. With a limit,
 * what was used longest ago is dropped.
 */
export class LoadCache<Value, Key = string> {
  readonly #loading = new Map<Key, Promise<Value>>();
  readonly #loaded: ByteCache<Value, Key>;
  readonly #sizeOf: (value: Value) => number;

  constructor(limit?: CacheLimit<Value>) {
    this.#loaded = new ByteCache(limit?.bytes ?? Number.POSITIVE_INFINITY);
    this.#sizeOf = limit?.sizeOf ?? (() => 0);
  }

  set budget(bytes: number) {
    this.#loaded.budget = bytes;
  }

  get(key: Key, load: () => Promise<Value>): Promise<Value> {
    if (this.#loaded.has(key)) return Promise.resolve(this.#loaded.get(key) as Value);
    const underWay = this.#loading.get(key);
    if (underWay) return underWay;
    const loading = load();
    this.#loading.set(key, loading);
    const endLoad = () => this.#loading.get(key) === loading && this.#loading.delete(key);
    loading.then((value) => {
      if (endLoad()) this.#loaded.set(key, value, this.#sizeOf(value) + ENTRY_BYTES);
    }, endLoad);
    return loading;
  }

  /** The value if it has arrived. Starts nothing. */
  peek(key: Key): Value | undefined {
    return this.#loaded.get(key);
  }

  /** A load that is under way still answers those who wait for it, but is not kept. */
  delete(key: Key): void {
    this.#loading.delete(key);
    this.#loaded.delete(key);
  }

  /** Deletes every key, or those that match. */
  clear(matches: (key: Key) => boolean = () => true): void {
    for (const key of [...this.#loading.keys(), ...this.#loaded.keys()]) if (matches(key)) this.delete(key);
  }
}

/** `load` behind a cache of its own. The key is its first argument, so one without arguments runs once. */
export function cached<Args extends unknown[], Value>(
  load: (...args: Args) => Promise<Value>,
  keyOf: (...args: Args) => unknown = (...args) => args[0],
): (...args: Args) => Promise<Value> {
  const cache = new LoadCache<Value, unknown>();
  return (...args) => cache.get(keyOf(...args), () => load(...args));
}
