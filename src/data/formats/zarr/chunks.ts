import { joinPath } from "../../../base/path";
import type { Report } from "../../../base/problem";
import { absentIfRefused } from "../../stores/absence";
import type { Store } from "../../stores/store";
import type { ZarrArray } from "./array-metadata";
import { RefusedChunks } from "./refused-chunks";
import { ShardReader } from "./shards";

export function chunkKey(array: Pick<ZarrArray, "keyPrefix" | "separator" | "sharding">, coords: number[]): string {
  const grid = array.sharding?.grid;
  const outer = grid ? coords.map((index, axis) => Math.floor(index / grid[axis]!)) : coords;
  return (array.keyPrefix ? [array.keyPrefix, ...outer] : outer).join(array.separator) || "0";
}

/** Finds the encoded bytes of chunks in a store. */
export class ChunkReader {
  readonly #store: Store;
  readonly #shards: ShardReader;
  /** By array signature, the v2 separator with which a chunk was found. Arrays of one store can differ. */
  readonly #proven = new Map<string, string>();
  /** For each declared separator, the one that worked last: the first guess for the next array. */
  readonly #likely = new Map<string, string>();
  readonly #refusals: RefusedChunks;

  constructor(store: Store, report: Report) {
    this.#store = store;
    this.#shards = new ShardReader(store);
    this.#refusals = new RefusedChunks(report);
  }

  pathOf(path: string, array: ZarrArray, coords: number[]): string {
    return joinPath(path, chunkKey({ ...array, separator: this.#separator(array) }, coords));
  }

  async read(path: string, array: ZarrArray, coords: number[], signal?: AbortSignal): Promise<Uint8Array | undefined> {
    const key = this.pathOf(path, array, coords);
    if (array.sharding) return this.#refusals.orAbsent(key, this.#shards.read(key, array, coords, signal));
    const tried = this.#separator(array);
    const unproven = !array.keyPrefix && coords.length > 1 && !this.#proven.has(array.signature);
    const bytes = await this.#refusals.orAbsent(key, this.#store.get(key, { signal }));
    if (!unproven) return bytes;
    if (bytes) this.#prove(array, tried);
    if (bytes || this.#proven.get(array.signature) === tried) return bytes;

    // Early writers left the separator undeclared or declared the wrong one, which would look like a blank image.
    const separator = tried === "/" ? "." : "/";
    const otherKey = joinPath(path, chunkKey({ ...array, separator }, coords));
    const other = await this.#store.get(otherKey, { signal, optional: true }).catch(absentIfRefused);
    if (!other) return undefined;
    this.#prove(array, separator);
    this.#refusals.forget(key);
    return other;
  }

  #separator({ keyPrefix, signature, separator, sharding }: ZarrArray): string {
    return keyPrefix || sharding
      ? separator
      : (this.#proven.get(signature) ?? this.#likely.get(separator) ?? separator);
  }

  #prove(array: ZarrArray, separator: string): void {
    this.#proven.set(array.signature, separator);
    this.#likely.set(array.separator, separator);
  }
}
