import { decodeChunk } from "../../codecs/decode";
import type { ZarrArray } from "../../formats/zarr/array-metadata";
import { chunkKey } from "../../formats/zarr/chunks";
import { ShardReader } from "../../formats/zarr/shards";
import { isWebPage } from "../../model/bytes";
import { byteWidth } from "../../model/dtype";
import { type ChunkEncoding, product } from "../../model/image";
import { joinPath } from "../../model/path";
import { isCancellation, messageOf, ProblemError } from "../../model/problem";
import { absentIfRefused } from "../../stores/absence";
import type { Store } from "../../stores/store";
import type { Version } from "../rules/description";
import { looksWhole } from "./chunk-frames";
import { Gate } from "./gate";
import type { Level } from "./levels";
import type { Walk } from "./walk";

/** Rejects if the bytes are not one chunk. */
export type Decode = (bytes: Uint8Array, encoding: ChunkEncoding) => Promise<unknown>;

/** An image's place among those like it, such as the fields of a plate. */
export interface Turn {
  index: number;
  of: number;
}

/** Decoding is several times slower than reading, so across a plate it is spread evenly: this much for each level. */
const DECODED_BYTES = 16 * 2 ** 20;
/** Larger chunks are taken one at a time, to bound memory. */
const LARGE_BYTES = 32 * 2 ** 20;

/** The first chunk, the middle one and the last: sparse arrays often lack their corners. */
function candidates({ shape, chunkShape }: ZarrArray): number[][] {
  const last = shape.map((size, axis) => Math.ceil(size / chunkShape[axis]!) - 1);
  const all = [0, 0.5, 1].map((share) => last.map((index) => Math.round(index * share)));
  return all.filter((coords, i) => String(coords) !== String(all[i - 1]));
}

/** Finds one chunk of each level, under the name that its metadata promises, and decodes it. */
export class ChunkSampler {
  /** The key of some chunk that is there. */
  example: string | undefined;
  readonly #shards: ShardReader;
  readonly #large = new Gate(1);

  constructor(
    private readonly store: Store,
    private readonly gate: Gate,
    private readonly decodeAll: boolean,
    private readonly decode: Decode = decodeChunk,
  ) {
    this.#shards = new ShardReader(store);
  }

  async sample(walk: Walk, level: Level, version: Version, isLabel: boolean, turn: Turn): Promise<void> {
    const array = level.array.readable;
    if (!array || array.shape.includes(0)) return;
    const { path } = level.node;
    const size = product(array.chunkShape) * byteWidth(array.dtype);
    const due = this.decodeAll || turn.index % Math.ceil((turn.of * size) / DECODED_BYTES) === 0;
    const run = () => this.gate.run(() => this.#sample(walk, level, array, version, due));
    try {
      const found = await (size > LARGE_BYTES ? this.#large.run(run) : run());
      if (found || isLabel) return;
      const message =
        "The level's first, middle and last chunks are all absent, so they show as blank. Unless that is meant, check that the store was copied whole.";
      walk.advise("chunks_not_found", path, message);
    } catch (error) {
      if (error instanceof ProblemError && error.code === "chunk_corrupt")
        walk.error(error.code, path, "", error.message);
      else walk.failed(error, path);
    }
  }

  async #sample(walk: Walk, level: Level, array: ZarrArray, version: Version, due: boolean): Promise<boolean> {
    const { signal } = walk.options;
    const { path } = level.node;
    const separators = chunkKey(array, array.shape).includes(array.separator)
      ? [array.separator, array.separator === "/" ? "." : "/"]
      : [array.separator];
    for (const coords of candidates(array)) {
      for (const separator of separators) {
        signal?.throwIfAborted();
        const key = joinPath(path, chunkKey({ ...array, separator }, coords));
        const reading = array.sharding
          ? this.#shards.read(key, array, coords, signal)
          : this.store.get(key, { signal, optional: true });
        const bytes = await reading.catch(absentIfRefused);
        if (!bytes || isWebPage(bytes)) continue;
        this.example ??= key;
        if (separators.length > 1) checkSeparator(walk, level, separator, version);
        walk.checked.chunks++;
        if (!due && looksWhole(bytes, array.encoding)) return true;
        await this.decode(bytes, array.encoding).catch((error) => {
          // A decoder that could not run says nothing about the chunk.
          if (isCancellation(error) || (error instanceof ProblemError && error.code === "worker_failed")) throw error;
          const message = `The chunk "${key}" does not decode (${messageOf(error)}). Write it again, or correct the array's codecs, type and chunk size.`;
          walk.error("chunk_corrupt", path, "", message);
        });
        walk.checked.decoded++;
        return true;
      }
    }
    return false;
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
