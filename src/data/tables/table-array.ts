import { LoadCache } from "../../base/cache";
import { forEachLimited } from "../../base/concurrency";
import type { JsonObject } from "../../base/json";
import { type Problem, ProblemError } from "../../base/problem";
import { allocate, type Sample, samplesOf, type TypedArray } from "../../model/dtype";
import { product } from "../../model/image";
import { checkLimit } from "../../model/table";
import { damagedChunk } from "../codecs/damaged";
import { decodeChunk } from "../codecs/decode";
import { parseArray, type ZarrArray } from "../formats/zarr/array-metadata";
import { ChunkReader } from "../formats/zarr/chunks";
import type { Store } from "../stores/store";
import { invalidTable } from "./frame";
import { asByteArray, decodeStrings, type StringType, stringTypeOf } from "./strings";

interface Piece {
  data: ArrayLike<Sample | string>;
  strides: number[];
  bytes: number;
}

const CHUNKS_BYTES = 256 * 2 ** 20;
const CHUNKS_AT_ONCE = 8;
const MOST_CHUNKS_PER_READ = 100_000;
/** The shard reader doubts a chunk much larger than its samples, so it is told this many bytes per string. */
const STRING_BYTES = 1024;

/** Decoded chunks. A matrix's chunk serves many columns. */
export class ChunkCache extends LoadCache<Piece> {
  #arrays = 0;

  constructor() {
    super({ bytes: CHUNKS_BYTES, sizeOf: (piece) => piece.bytes });
  }

  nextPrefix(): string {
    return `${this.#arrays++}:`;
  }
}

interface ArraySource {
  store: Store;
  chunks: ChunkCache;
  refusals: Map<string, Problem>;
  array(path: string): Promise<JsonObject | undefined>;
}

/** An array of numbers or strings, read in runs along its first axis. */
export class TableArray {
  readonly path: string;
  readonly info: ZarrArray;
  readonly #strings: StringType | undefined;
  readonly #cache: ChunkCache;
  readonly #prefix: string;
  readonly #reader: ChunkReader;

  static async open(nodes: ArraySource, path: string): Promise<TableArray> {
    const document = await nodes.array(path);
    if (!document) throw invalidTable(path, "is missing");
    return new TableArray(nodes, path, document);
  }

  constructor(nodes: ArraySource, path: string, document: JsonObject) {
    this.path = path;
    this.#strings = stringTypeOf(document);
    this.info = parseArray(this.#strings ? asByteArray(document) : document, path);
    if (this.info.shape.length > (this.#strings ? 1 : 2)) throw invalidTable(path, "has too many dimensions");
    this.#cache = nodes.chunks;
    this.#prefix = nodes.chunks.nextPrefix();
    this.#reader = new ChunkReader(nodes.store, (problem) => nodes.refusals.set(path, { ...problem, path }));
  }

  get length(): number {
    return this.info.shape[0] ?? 1;
  }

  get holdsText(): boolean {
    return this.#strings !== undefined;
  }

  async numbers(start = 0, end = this.length, column = 0): Promise<TypedArray> {
    if (this.#strings) throw invalidTable(this.path, "holds text where numbers belong");
    this.#check(start, end);
    const values = allocate(this.info.dtype, end - start);
    await this.#copy(samplesOf(values), start, end, column);
    return values;
  }

  async strings(): Promise<string[]> {
    if (!this.#strings) return Array.from<Sample, string>(await this.numbers(), String);
    this.#check(0, this.length);
    const values = new Array<string>(this.length).fill("");
    await this.#copy(values, 0, this.length, 0);
    const characters = values.reduce((sum, value) => sum + value.length, 0);
    checkLimit(characters, "textBytes", "characters", this.path);
    return values;
  }

  #check(start: number, end: number): void {
    if (!(start >= 0 && start <= end && end <= this.length)) throw invalidTable(this.path, "is shorter than its table");
    checkLimit(end - start, "rows", "rows", this.path);
    if ((end - start) / (this.info.chunkShape[0] ?? 1) > MOST_CHUNKS_PER_READ) {
      const message = `A column of "${this.path}" spans over ${MOST_CHUNKS_PER_READ} chunks. Write it with larger ones.`;
      throw new ProblemError("limit_exceeded", this.path, message);
    }
  }

  async #copy(target: Record<number, Sample | string>, start: number, end: number, column: number): Promise<void> {
    if (start === end) return;
    const [height = 1, width = 1] = this.info.chunkShape;
    const first = Math.floor(start / height);
    const indices = Array.from({ length: Math.ceil(end / height) - first }, (_, i) => first + i);
    await forEachLimited(indices, CHUNKS_AT_ONCE, async (index) => {
      const coords = [index, Math.floor(column / width)].slice(0, this.info.shape.length);
      const { data, strides } = await this.#cache.get(this.#prefix + coords, () => this.#load(coords));
      const [down = 0, across = 0] = strides;
      const [top, offset] = [index * height, (column % width) * across];
      const stop = Math.min(end, top + height);
      for (let row = Math.max(start, top); row < stop; row++) target[row - start] = data[offset + (row - top) * down]!;
    });
  }

  async #load(coords: number[]): Promise<Piece> {
    const { info } = this;
    const widen = (sizes: number[]) => sizes.map((size) => size * STRING_BYTES);
    const stored = this.#strings ? { ...info, shape: widen(info.shape), chunkShape: widen(info.chunkShape) } : info;
    const bytes = await this.#reader.read(this.path, stored, coords);
    // Writers leave out chunks that hold only the fill value.
    if (!bytes) return { data: [this.#strings ? "" : info.fill], strides: [], bytes: 0 };
    try {
      if (this.#strings) {
        const data = await decodeStrings(bytes, info.encoding.compressors, this.#strings, product(info.chunkShape));
        return { data, strides: [1], bytes: data.reduce((sum, text) => sum + 32 + text.length, 0) };
      }
      const { data, strides } = await decodeChunk(bytes, info.encoding);
      return { data, strides, bytes: data.byteLength };
    } catch (error) {
      throw damagedChunk(this.#reader.pathOf(this.path, info, coords), error);
    }
  }
}
