import type { Cut } from "../model/cut";
import type { Reader } from "../model/dataset";
import type { ArrayInfo, ImageInfo } from "../model/image";
import type { Job } from "../model/job";
import type { Mapping } from "../model/mapping";
import { joinPath } from "../model/path";
import { isCancellation, ProblemError, toProblem } from "../model/problem";
import type { SceneContext } from "./context";

export interface Reslicing {
  source: Pyramid;
  fromSystem: Mapping;
  /** For each level, the source's level that it shows. */
  sourceLevels: number[];
  /** The level whose pixels are about the size of the source's finest. */
  nativeLevel: number;
}

/** One image, with what is known or presumed so far of its levels' arrays. */
export class Pyramid {
  readonly id: string;
  /** Of level 0; presumed from a sibling until `measured`. Empty if no sibling is known. */
  shape: number[] = [];
  measured = false;
  /** The image's own metadata has not been read; `image` is a sibling's or the overview's. */
  guessed = false;
  /** A guess has led to a chunk that is absent or does not decode. */
  doubted = false;
  /** The arrays that the overview recorded. */
  recorded: (ArrayInfo | undefined)[] | undefined;
  starts: Record<string, number> | undefined;
  bounded = false;
  /** Which of the layer's channels each of its own is, where they are not simply the same. */
  channels: number[] | undefined;
  /** Set where the levels are not stored, but looked up in another image through a mapping. */
  reslicing: Reslicing | undefined;
  onResize: (() => void) | undefined;
  /** For labels, whose planes are not numbered as their image's are. */
  recut: ((cut: Cut) => Cut) | undefined;
  #image!: ImageInfo;
  #arrays: (ArrayInfo | "failed" | undefined)[] = [];
  #siblings: (ArrayInfo | undefined)[] = [];
  #shapeRefuted = false;

  constructor(
    readonly context: SceneContext,
    readonly path: string,
    image: ImageInfo,
    readonly reader: Reader = context.dataset,
  ) {
    this.id = `${context.id}${this.isMosaic ? "+" : ""}/${path}`;
    this.setImage(image);
  }

  get image(): ImageInfo {
    return this.#image;
  }

  setImage(image: ImageInfo): void {
    const alike = image.signature === this.#image?.signature;
    this.#image = image;
    if (alike) return;
    [this.#arrays, this.measured, this.recorded, this.#shapeRefuted] = [[], false, undefined, false];
    this.setShape(this.context.exemplars.get(image.signature)?.shape ?? []);
  }

  setShape(shape: number[]): void {
    this.shape = shape;
    const key = `${this.#image.signature}|${shape}`;
    this.#siblings = this.context.arrays.get(key) ?? [];
    this.context.arrays.set(key, this.#siblings);
  }

  /** For an image whose arrays are known without requests. */
  setArrays(arrays: ArrayInfo[]): void {
    [this.#arrays, this.shape, this.measured] = [arrays, arrays[0]!.shape, true];
  }

  levelPath(level: number): string {
    return joinPath(this.path, this.#image.levels[level]!.path);
  }

  /** The level's array if it has been read, else the best guess at it. */
  array(level: number): ArrayInfo | undefined {
    const own = this.#arrays[level];
    if (own) return own === "failed" ? undefined : own;
    return this.recorded?.[level] ?? this.#siblings[level];
  }

  isRead(level: number): boolean {
    return this.#arrays[level] !== undefined;
  }

  hasFailed(level: number): boolean {
    return this.#arrays[level] === "failed";
  }

  isConfirmed(level: number): boolean {
    return !this.guessed && this.isRead(level);
  }

  /** Whether this is a plate's overview rather than one of its images. */
  get isMosaic(): boolean {
    return this.reader !== this.context.dataset;
  }

  get broken(): boolean {
    return this.#arrays.length > 0 && this.#image.levels.every((_, level) => this.hasFailed(level));
  }

  /** The next level to read to learn the image's true size, if that is needed or `wanted`. */
  levelToMeasure(wanted = false): number | undefined {
    if (this.measured || !(wanted || this.#shapeRefuted || this.shape.length === 0)) return undefined;
    const level = this.#image.levels.findIndex((_, i) => !this.isRead(i));
    return level < 0 ? undefined : level;
  }

  arrayJob(level: number): Job {
    return { key: `${this.id}#${level}`, run: (signal) => this.readArray(level, signal) };
  }

  /** Reads a level's array, or for an image that is only a guess, that of a sibling to presume from. */
  hintJob(level: number): Job | undefined {
    const source = this.guessed ? this.context.exemplars.get(this.#image.signature) : this;
    return source && !source.isRead(level) ? source.arrayJob(level) : undefined;
  }

  /** For an array that was read from a copy of the metadata which has turned out to be stale. */
  forgetArray(level: number): void {
    [this.#arrays[level], this.#siblings[level], this.measured] = [undefined, undefined, false];
    this.context.events.onNews("changed");
  }

  forgetFailures(): void {
    this.#arrays = this.#arrays.map((array) => (array === "failed" ? undefined : array));
  }

  /** Records the outcome rather than rejecting. */
  async readArray(level: number, signal?: AbortSignal): Promise<void> {
    if (this.isRead(level)) return;
    const [image, path, presumed] = [this.#image, this.levelPath(level), this.array(level)];
    let array: ArrayInfo | "failed";
    try {
      array = await this.reader.array(path, signal);
      if (array.shape.length !== image.axes.length) {
        const message = `Array "${path}" has ${array.shape.length} dimensions, but its image lists ${image.axes.length} axes. Mend the metadata.`;
        throw new ProblemError("dataset_dimension_mismatch", path, message);
      }
    } catch (error) {
      if (isCancellation(error)) return;
      this.context.events.report(toProblem(error, path));
      array = "failed";
    }
    if (image.signature !== this.#image.signature) return;
    this.#arrays[level] = array;
    const resized = this.#measure();
    if (array !== "failed") {
      if (this.recorded?.[level] && this.recorded[level].signature !== array.signature) this.context.onStale(this.path);
      if (this.measured || this.#agrees(level, array)) this.#siblings[level] ??= array;
      else this.#shapeRefuted = true;
    }
    const asGuessed = array !== "failed" && array.signature === presumed?.signature && !resized && !this.doubted;
    this.context.events.onNews(asGuessed ? "confirmed" : "changed");
  }

  /** Takes the size from the finest level that can be read, and says whether it changed. */
  #measure(): boolean {
    const level = this.#arrays.findIndex((array) => array !== "failed");
    const array = this.#arrays[level];
    if (this.measured || !array || array === "failed") return false;
    const shape = array.shape.map((size, axis) => Math.round(size * this.#factor(level, axis)));
    const resized = String(shape) !== String(this.shape);
    this.measured = true;
    if (!this.context.exemplars.has(this.#image.signature)) this.context.exemplars.set(this.#image.signature, this);
    if (!resized) return false;
    this.setShape(shape);
    this.onResize?.();
    return true;
  }

  #agrees(level: number, array: ArrayInfo): boolean {
    return array.shape.every((size, axis) => Math.abs(this.shape[axis]! / this.#factor(level, axis) - size) < 1);
  }

  #factor(level: number, axis: number): number {
    return Math.abs(this.#image.levels[level]!.scale[axis]! / this.#image.levels[0]!.scale[axis]!);
  }
}
