import { Gate } from "../../../base/gate";
import { isCodeFailure } from "../../../base/late-code";
import { joinPath } from "../../../base/path";
import { isCancellation, messageOf, ProblemError } from "../../../base/problem";
import { byteWidth } from "../../../model/dtype";
import { type ChunkEncoding, product, stridesOf } from "../../../model/image";
import { decodeChunk } from "../../codecs/decode";
import type { ZarrArray } from "../../formats/zarr/array-metadata";
import { chunkKey } from "../../formats/zarr/chunks";
import { ShardReader } from "../../formats/zarr/shards";
import { absentIfRefused, meansAbsent } from "../../stores/absence";
import type { Store } from "../../stores/store";
import type { Version } from "../rules/description";
import { looksWhole } from "./chunk-frames";
import type { Level, Turn } from "./level";
import type { Walk } from "./walk";

/** Rejects if the bytes are not one chunk. */
export type Decode = (bytes: Uint8Array, encoding: ChunkEncoding) => Promise<unknown>;

/** Decoding is several times slower than reading, so across a plate it is spread evenly: this much for each level. */
const DECODED_BYTES = 16 * 2 ** 20;
/** Requests cost too, so of each level no more chunks than this are sought, across a plate, beyond one for each image. */
const MOST_CHUNKS = 64;
const CHUNKS_AT_ONCE = 8;
/** Larger chunks are taken one at a time, to bound memory. */
const LARGE_BYTES = 32 * 2 ** 20;

/** The first chunk, the middle one and the last: sparse arrays often lack their corners. */
function candidates({ shape, chunkShape }: ZarrArray): number[][] {
  const last = shape.map((size, axis) => Math.ceil(size / chunkShape[axis]!) - 1);
  const all = [0, 0.5, 1].map((share) => last.map((index) => Math.round(index * share)));
  return all.filter((coords, i) => String(coords) !== String(all[i - 1]));
}

/** Up to `most` chunks spread evenly from the first to the last; all of them, if there are no more. */
function* spread({ shape, chunkShape }: ZarrArray, most: number): Generator<number[]> {
  const grid = shape.map((size, axis) => Math.ceil(size / chunkShape[axis]!));
  const strides = stridesOf(grid);
  const total = product(grid);
  const count = Math.min(most, total);
  for (let i = 0; i < count; i++) {
    const index = count === total ? i : Math.round((i * (total - 1)) / (count - 1));
    yield grid.map((size, axis) => Math.floor(index / strides[axis]!) % size);
  }
}

export type ChunkMode = "auto" | "decode" | "all";

/** Finds chunks of each level, under the names that its metadata promises, and decodes them. */
export class ChunkSampler {
  /** The key of some chunk that is there. */
  example: string | undefined;
  readonly #shards: ShardReader;
  readonly #large = new Gate(1);
  /** The levels of which the host has refused a chunk, as it does absent files. */
  readonly #refused = new Set<string>();
  readonly #damaged = new Set<string>();

  constructor(
    private readonly store: Store,
    private readonly gate: Gate,
    private readonly mode: ChunkMode,
    private readonly decode: Decode = decodeChunk,
  ) {
    this.#shards = new ShardReader(store);
  }

  async sample(walk: Walk, level: Level, version: Version, isLabel: boolean, turn: Turn): Promise<void> {
    const array = level.array.readable;
    if (!array || array.shape.includes(0)) return;
    const { path } = level.node;
    const size = product(array.chunkShape) * byteWidth(array.dtype);
    const due = this.mode !== "auto" || turn.index % Math.ceil((turn.of * size) / DECODED_BYTES) === 0;
    const share = Math.floor(Math.min(MOST_CHUNKS, DECODED_BYTES / size) / turn.of);
    const most = this.mode === "all" ? Number.POSITIVE_INFINITY : share;
    const tried = new Set<string>();
    let found = false;
    let separator = array.separator;
    const check = async (coords: number[], used: string) => {
      const key = joinPath(path, chunkKey({ ...array, separator: used }, coords));
      const run = () => this.gate.run(() => this.#check(walk, path, array, key, coords, due));
      return size > LARGE_BYTES ? this.#large.run(run) : run();
    };
    try {
      const hasSeparators = chunkKey(array, array.shape).includes(array.separator);
      const separators = hasSeparators ? [array.separator, array.separator === "/" ? "." : "/"] : [array.separator];
      for (const coords of candidates(array)) {
        if (found) break;
        tried.add(String(coords));
        for (const used of separators) {
          found = await check(coords, used);
          if (!found) continue;
          separator = used;
          if (hasSeparators) checkSeparator(walk, level, used, version);
          break;
        }
      }
      // The readers share one list, which can be too long to hold.
      const further = spread(array, most > 1 ? most : 0);
      const read = async () => {
        for (const coords of further) {
          if (!tried.has(String(coords)) && (await check(coords, separator))) found = true;
        }
      };
      await Promise.all(Array.from({ length: CHUNKS_AT_ONCE }, read));
      if (found || isLabel) return;
      if (this.#refused.has(path)) {
        const refusal =
          "The server refused the level's first, middle and last chunks. It answers so for absent files too, so they are either unwritten or withheld. Check that you may read them.";
        return walk.warn("chunks_denied", path, "", refusal);
      }
      const message =
        "The level's first, middle and last chunks are all absent, so they show as blank. Unless that is meant, check that the store was copied whole.";
      walk.advise("chunks_not_found", path, message);
    } catch (error) {
      walk.failed(error, path);
    }
  }

  /** Reports a chunk that is damaged. False if it is absent. */
  async #check(
    walk: Walk,
    path: string,
    array: ZarrArray,
    key: string,
    coords: number[],
    due: boolean,
  ): Promise<boolean> {
    const { signal } = walk.options;
    signal?.throwIfAborted();
    const reading = array.sharding
      ? this.#shards.read(key, array, coords, signal)
      : this.store.get(key, { signal, optional: true });
    let bytes: Uint8Array | undefined;
    try {
      bytes = await reading.catch((error) => {
        if (meansAbsent(error)) this.#refused.add(path);
        return absentIfRefused(error);
      });
    } catch (error) {
      if (!(error instanceof ProblemError && error.code === "chunk_corrupt")) throw error;
      this.#report(walk, path, key, error.message);
      return true;
    }
    if (!bytes) return false;
    this.example ??= key;
    walk.checked.chunks++;
    if (!due && looksWhole(bytes, array.encoding)) return true;
    await this.decode(bytes, array.encoding).catch((error) => {
      // A decoder that could not run says nothing about the chunk.
      if (isCancellation(error) || isCodeFailure(error)) throw error;
      const message = `The chunk "${key}" does not decode (${messageOf(error)}). Write it again, or correct the array's codecs, type and chunk size.`;
      this.#report(walk, path, key, message);
    });
    walk.checked.decoded++;
    return true;
  }

  /** Once for each file, however many of a shard's chunks it costs. */
  #report(walk: Walk, path: string, key: string, message: string): void {
    if (!this.#damaged.has(key)) walk.error("chunk_corrupt", path, "", message);
    this.#damaged.add(key);
  }
}

function checkSeparator(walk: Walk, { node, array }: Level, used: string, version: Version): void {
  const key = walk.nodes.format === 3 ? "chunk_key_encoding" : "dimension_separator";
  const declared = array.readable!.separator;
  if (used !== declared) {
    // These versions prescribed "/" before Zarr had a way to declare it.
    const excused = version < 4 && !(key in node.metadata);
    const message = `The chunks are named with "${used}", but the metadata means "${declared}", so most readers show a blank image. Set the separator in ${key} to "${used}".`;
    walk[excused ? "warn" : "error"]("chunk_separator_mismatch", node.path, key, message);
  } else if (used === "." && version >= 2 && version <= 4) {
    const message = `OME-Zarr 0.${version} lays chunks out in folders, and these are named with dots. Write the array with the separator "/".`;
    walk.warn("chunk_separator_flat", node.path, key, message);
  }
}
