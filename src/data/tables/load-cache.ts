import { ByteCache } from "../../base/byte-cache";

/** Shares a load between those who ask at once, and keeps results within a budget. Failures are not kept. */
export class LoadCache<Value> {
  readonly #done: ByteCache<Value>;
  readonly #loading = new Map<string, Promise<Value>>();
  readonly #sizeOf: (value: Value) => number;

  constructor(budgetBytes: number, sizeOf: (value: Value) => number) {
    this.#done = new ByteCache(budgetBytes);
    this.#sizeOf = sizeOf;
  }

  set budget(bytes: number) {
    this.#done.budget = bytes;
  }

  peek(key: string): Value | undefined {
    return this.#done.get(key);
  }

  async get(key: string, load: () => Promise<Value>): Promise<Value> {
    const known = this.#done.get(key) ?? this.#loading.get(key);
    if (known) return known;
    const loading = load();
    this.#loading.set(key, loading);
    try {
      const value = await loading;
      this.#done.set(key, value, this.#sizeOf(value) + 256);
      return value;
    } finally {
      this.#loading.delete(key);
    }
  }
}

/** Runs `load` on first use, and again only after a failure. */
export function once<Value>(load: () => Promise<Value>): () => Promise<Value> {
  let loading: Promise<Value> | undefined;
  return () => {
    loading ??= load().catch((error) => {
      loading = undefined;
      throw error;
    });
    return loading;
  };
}
