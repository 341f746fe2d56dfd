import { joinPath } from "../../model/path";
import { ProblemError, type Report, warning } from "../../model/problem";
import type { Store } from "../../stores/store";
import type { ZarrArray } from "./array-metadata";
import { ShardReader } from "./shards";

export function chunkKey(array: Pick<ZarrArray, "keyPrefix" | "separator" | "sharding">, coords: number[]): string {
  const grid = array.sharding?.grid;
  const outer = grid ? coords.map((index, axis) => Math.floor(index / grid[axis]!)) : coords;
  return (array.keyPrefix ? [array.keyPrefix, ...outer] : outer).join(array.separator) || "0";
}

const isWebPage = (bytes: Uint8Array) => /^\s*<(!doctype|html)/i.test(String.fromCharCode(...bytes.subarray(0, 32)));

/** Finds the encoded bytes of chunks in a store. */
export class ChunkReader {
  readonly #store: Store;
  readonly #shards: ShardReader;
  readonly #report: Report;
  /** For each declared v2 separator, the one with which a chunk was found. */
  readonly #proven = new Map<string, string>();
  readonly #denied = new Set<string>();

  constructor(store: Store, report: Report) {
    this.#store = store;
    this.#shards = new ShardReader(store);
    this.#report = report;
  }

  pathOf(path: string, array: ZarrArray, coords: number[]): string {
    const separator = (!array.keyPrefix && this.#proven.get(array.separator)) || array.separator;
    return joinPath(path, chunkKey({ ...array, separator }, coords));
  }

  async read(path: string, array: ZarrArray, coords: number[], signal?: AbortSignal): Promise<Uint8Array | undefined> {
    const key = this.pathOf(path, array, coords);
    if (array.sharding) return this.#orAbsent(key, this.#shards.read(key, array, coords, signal));
    const unproven = !array.keyPrefix && coords.length > 1 && !this.#proven.has(array.separator);
    const bytes = await this.#orAbsent(key, this.#store.get(key, { signal }));
    if (!unproven) return bytes;
    if (bytes) this.#proven.set(array.separator, array.separator);
    if (bytes || this.#proven.get(array.separator) === array.separator) return bytes;

    // Early writers left the separator undeclared or declared the wrong one, which would look like a blank image.
    const separator = array.separator === "/" ? "." : "/";
    const otherKey = joinPath(path, chunkKey({ ...array, separator }, coords));
    const other = await this.#store.get(otherKey, { signal, optional: true }).catch(() => undefined);
    signal?.throwIfAborted();
    if (!other || isWebPage(other)) return undefined;
    this.#proven.set(array.separator, separator);
    this.#denied.delete(key);
    return other;
  }

  /** Buckets that forbid listing answer 403 for what was never written. */
  async #orAbsent(key: string, reading: Promise<Uint8Array | undefined>): Promise<Uint8Array | undefined> {
    try {
      return await reading;
    } catch (error) {
      if (!(error instanceof ProblemError && error.code === "access_denied")) throw error;
      const count = this.#denied.add(key).size;
      const message = `The server refused ${count} chunk${count > 1 ? "s" : ""}, such as ${key}. Some servers answer so for chunks that were never written, so they are shown as empty.`;
      this.#report(warning("chunks_denied", "", message));
      return undefined;
    }
  }
}
