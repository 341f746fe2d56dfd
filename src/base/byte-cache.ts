/** A cache that drops what was used longest ago once its values outweigh the budget. */
export class ByteCache<Value, Key = string> {
  readonly #entries = new Map<Key, { value: Value; bytes: number }>();
  #budget: number;
  #bytes = 0;

  constructor(budgetBytes: number) {
    this.#budget = budgetBytes;
  }

  get bytes(): number {
    return this.#bytes;
  }

  get budget(): number {
    return this.#budget;
  }

  set budget(bytes: number) {
    this.#budget = bytes;
    this.#makeRoom(0);
  }

  keys(): Key[] {
    return [...this.#entries.keys()];
  }

  has(key: Key): boolean {
    return this.#entries.has(key);
  }

  get(key: Key): Value | undefined {
    const entry = this.#entries.get(key);
    if (!entry) return undefined;
    this.#entries.delete(key);
    this.#entries.set(key, entry);
    return entry.value;
  }

  /** The newest value always stays, even if it alone is over budget. */
  set(key: Key, value: Value, bytes: number): void {
    this.delete(key);
    this.#makeRoom(bytes);
    this.#entries.set(key, { value, bytes });
    this.#bytes += bytes;
  }

  delete(key: Key): void {
    this.#bytes -= this.#entries.get(key)?.bytes ?? 0;
    this.#entries.delete(key);
  }

  clear(): void {
    this.#entries.clear();
    this.#bytes = 0;
  }

  #makeRoom(bytes: number): void {
    if (this.#bytes + bytes <= this.#budget) return;
    // Freeing in batches avoids walking over the map's deleted slots for every insertion.
    for (const oldest of this.#entries.keys()) {
      if (this.#bytes + bytes <= this.#budget * 0.95) break;
      this.delete(oldest);
    }
  }
}
