import type { Job } from "../../base/job";
import { joinPath } from "../../base/path";
import { isCancellation, ProblemError, toProblem, warning } from "../../base/problem";
import { offerAsStored } from "../../model/as-stored";
import type { Reader } from "../../model/dataset";
import type { DType } from "../../model/dtype";
import { fitLevels, type LevelFault, levelsProblem } from "../../model/fit-levels";
import type { ArrayInfo, ImageInfo, Level } from "../../model/image";
import type { Mapping } from "../../model/mapping";
import type { PlaneRequest } from "../../model/plane-request";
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
  /** The arrays that the overview recorded, by level path. */
  recorded: Map<string, ArrayInfo> | undefined;
  starts: Record<string, number> | undefined;
  bounded = false;
  /** Of a field that names one. */
  acquisition: number | undefined;
  /** Which of the layer's channels each of its own is, where they are not simply the same. */
  channels: number[] | undefined;
  /** Set where the levels are not stored, but looked up in another image through a mapping. */
  reslicing: Reslicing | undefined;
  /** For an image that has been moved into a coordinate system: the image as it is stored. */
  source: Pyramid | undefined;
  onResize: (() => void) | undefined;
  /** For labels, whose planes are not numbered as their image's are. */
  mapPlane: ((plane: PlaneRequest) => PlaneRequest) | undefined;
  #stated!: ImageInfo;
  /** `#stated` held to the shapes that were known when there were `siblings` of them. */
  #fit: { image: ImageInfo; faults: LevelFault[]; siblings: number } | undefined;
  /** By level path, which stays when levels are put in order. */
  #arrays = new Map<string, ArrayInfo | "failed">();
  #siblings = new Map<string, ArrayInfo>();
  #unfilled: Set<string> | undefined;
  #shapeRefuted = false;
  #ownMaking = false;

  constructor(
    readonly context: SceneContext,
    readonly path: string,
    image: ImageInfo,
    readonly reader: Reader = context.dataset,
  ) {
    this.id = `${context.id}${this.isMosaic ? "+" : ""}/${path}`;
    this.setImage(image);
  }

  /** With its levels ordered and placed by their shapes, as far as those are known or presumed. */
  get image(): ImageInfo {
    return this.#fitted.image;
  }

  /** Of the stored values. Undefined until some array is read or presumed. */
  get dtype(): DType | undefined {
    return this.source?.dtype ?? this.image.levels.map((_, level) => this.array(level)).find(Boolean)?.dtype;
  }

  setImage(image: ImageInfo): void {
    const alike = image.signature === this.#stated?.signature;
    this.#stated = image;
    this.#fit = undefined;
    if (alike) return;
    this.#arrays = new Map();
    this.measured = false;
    this.recorded = undefined;
    this.#shapeRefuted = false;
    this.setShape(this.context.exemplars.get(image.signature)?.shape ?? []);
  }

  setShape(shape: number[]): void {
    this.shape = shape;
    const key = `${this.#stated.signature}|${shape}`;
    this.#siblings = this.context.arrays.get(key) ?? new Map();
    this.context.arrays.set(key, this.#siblings);
    this.#fit = undefined;
  }

  /** Presumes the arrays, and with them the shape, to be as the overview recorded them. */
  setRecorded(arrays: Map<string, ArrayInfo>): void {
    this.recorded = arrays;
    this.#fit = undefined;
    this.setShape(this.array(0)!.shape);
  }

  /** For an image of our own making, whose arrays are known without requests. */
  setArrays(arrays: ArrayInfo[]): void {
    this.#arrays = new Map(this.#stated.levels.map(({ path }, level) => [path, arrays[level]!]));
    this.shape = arrays[0]!.shape;
    this.measured = true;
    this.#ownMaking = true;
    this.#fit = undefined;
  }

  levelPath(level: number): string {
    return joinPath(this.path, this.#nameOf(level));
  }

  /** The level's array if it has been read, else the best guess at it. */
  array(level: number): ArrayInfo | undefined {
    return this.#arrayNamed(this.#nameOf(level));
  }

  isRead(level: number): boolean {
    return this.#arrays.has(this.#nameOf(level));
  }

  hasFailed(level: number): boolean {
    return this.#arrays.get(this.#nameOf(level)) === "failed";
  }

  /** False for a level that cannot be read, was never filled, or lacks channels or time points. */
  isUsable(level: number): boolean {
    const name = this.#nameOf(level);
    if (this.hasFailed(level) || this.#unfilled?.has(name)) return false;
    return !this.#fitted.faults.some((fault) => fault.claim === "count" && fault.level === name);
  }

  isConfirmed(level: number): boolean {
    return !this.guessed && this.isRead(level);
  }

  /** Whether this is a plate's overview rather than one of its images. */
  get isMosaic(): boolean {
    return this.reader !== this.context.dataset;
  }

  get broken(): boolean {
    return this.#stated.levels.every(({ path }) => this.#arrays.get(path) === "failed");
  }

  /** The next level to read to learn the image's true size, if that is needed or `wanted`. */
  levelToMeasure(wanted = false): number | undefined {
    if (this.measured || !(wanted || this.#shapeRefuted || this.shape.length === 0)) return undefined;
    const level = this.image.levels.findIndex((_, i) => !this.isRead(i));
    return level < 0 ? undefined : level;
  }

  arrayJob(level: number): Job {
    const name = this.#nameOf(level);
    return { key: `${this.id}#${name}`, run: (signal) => this.#read(name, signal) };
  }

  /** Reads a level's array, or for an image that is only a guess, that of a sibling to presume from. */
  hintJob(level: number): Job | undefined {
    const source = this.guessed ? this.context.exemplars.get(this.#stated.signature) : this;
    return source && !source.isRead(level) ? source.arrayJob(level) : undefined;
  }

  /** For an array that was read from a copy of the metadata which has turned out to be stale. */
  forgetArray(level: number): void {
    const name = this.#nameOf(level);
    this.#arrays.delete(name);
    this.#siblings.delete(name);
    this.measured = false;
    this.#fit = undefined;
    this.context.events.onSceneChange("changed");
  }

  forgetFailures(): void {
    for (const [name, array] of this.#arrays) if (array === "failed") this.#arrays.delete(name);
  }

  /** Stops using levels that hold nothing where a finer one has data. */
  markUnfilled(levels: number[]): void {
    const names = levels.map((level) => this.#nameOf(level));
    this.#unfilled = new Set([...(this.#unfilled ?? []), ...names]);
    const message = `Level "${this.levelPath(levels[0]!)}" is empty where a finer one has data, so finer levels are drawn, which is slower.`;
    this.context.reportOnce(warning("level_unfilled", this.path, message, offerAsStored("levels")));
    this.context.announce(this);
    this.context.events.onSceneChange("changed");
  }

  /** Records the outcome rather than rejecting. */
  readArray(level: number, signal?: AbortSignal): Promise<void> {
    return this.#read(this.#nameOf(level), signal);
  }

  get #fitted() {
    if (this.#fit?.siblings !== this.#siblings.size) {
      // Until the image is measured, an array of its own that is unlike its siblings' may just be of another size.
      const known = (name: string) => (this.measured ? this.#arrayNamed(name) : this.#presumed(name));
      this.#fit = { ...this.#fitTo(known), siblings: this.#siblings.size };
    }
    return this.#fit;
  }

  #fitTo(arrayNamed: (name: string) => ArrayInfo | "failed" | undefined): ReturnType<typeof fitLevels> {
    if (this.#ownMaking || this.context.asStored.levels) return { image: this.#stated, faults: [] };
    return fitLevels(this.#stated, (name) => {
      const array = arrayNamed(name);
      return array === "failed" ? undefined : array?.shape;
    });
  }

  #nameOf(level: number): string {
    return this.image.levels[level]?.path ?? "";
  }

  #presumed(name: string): ArrayInfo | undefined {
    return this.recorded?.get(name) ?? this.#siblings.get(name);
  }

  #arrayNamed(name: string): ArrayInfo | undefined {
    const own = this.#arrays.get(name);
    return own === "failed" ? undefined : (own ?? this.#presumed(name));
  }

  async #read(name: string, signal: AbortSignal | undefined): Promise<void> {
    if (this.#arrays.has(name)) return;
    const { signature, levels } = this.#stated;
    const read = new Map<string, ArrayInfo | "failed">();
    const readOne = async (path: string) => void read.set(path, await this.#fetch(path, signal));
    try {
      const measuring = !this.measured && !this.recorded && name === this.#nameOf(0);
      const [suspect] = await Promise.all([measuring && this.#isOfSuspectKind(signal), readOne(name)]);
      // Levels can be put in order only when all are known.
      if (suspect || this.#fitTo((path) => read.get(path) ?? this.#arrays.get(path)).faults.length > 0)
        await Promise.all(
          levels.flatMap(({ path }) => (read.has(path) || this.#arrays.has(path) ? [] : readOne(path))),
        );
    } catch (error) {
      if (isCancellation(error)) return;
      throw error;
    }
    if (signature === this.#stated.signature) this.#take(read);
  }

  async #fetch(name: string, signal: AbortSignal | undefined): Promise<ArrayInfo | "failed"> {
    const path = joinPath(this.path, name);
    const axes = this.#stated.axes.length;
    try {
      const array = await this.reader.array(path, signal);
      if (array.shape.length === axes) return array;
      const message = `Array "${path}" has ${array.shape.length} dimensions, but its image lists ${axes} axes. Mend the metadata.`;
      throw new ProblemError("dataset_dimension_mismatch", path, message);
    } catch (error) {
      if (isCancellation(error)) throw error;
      this.context.events.report(toProblem(error, path));
      return "failed";
    }
  }

  /** Level 0 alone cannot show that it is not the largest, so one image of each kind has its last level read too. */
  #isOfSuspectKind(signal: AbortSignal | undefined): Promise<boolean> | false {
    const { signature, levels } = this.#stated;
    if (levels.length === 1 || this.context.asStored.levels) return false;
    const check = async () => {
      const ends = [levels[0]!, levels.at(-1)!].map(
        async ({ path }) => [path, await this.reader.array(joinPath(this.path, path), signal)] as const,
      );
      const arrays = new Map(await Promise.all(ends));
      return this.#fitTo((name) => arrays.get(name)).faults.length > 0;
    };
    const { suspectKinds } = this.context;
    const checking =
      suspectKinds.get(signature) ??
      check().catch((error) => {
        if (isCancellation(error)) suspectKinds.delete(signature);
        // A level that cannot be read is reported when a view needs it.
        return false;
      });
    suspectKinds.set(signature, checking);
    return checking;
  }

  #take(read: Map<string, ArrayInfo | "failed">): void {
    const before = this.image;
    const asGuessed = [...read].every(
      ([name, array]) => array !== "failed" && array.signature === this.#arrayNamed(name)?.signature,
    );
    for (const [name, array] of read) this.#arrays.set(name, array);
    const resized = this.#measure();
    for (const [name, array] of this.#arrays) {
      if (array === "failed") continue;
      const recorded = read.has(name) ? this.recorded?.get(name) : undefined;
      if (recorded && recorded.signature !== array.signature) this.context.onStale(this.path);
      if (!this.measured && !this.#agrees(before, name, array)) this.#shapeRefuted = true;
      else if (!this.#siblings.has(name)) this.#siblings.set(name, array);
    }
    this.#fit = undefined;
    const [fault] = this.#fitted.faults;
    if (fault) this.context.reportOnce(levelsProblem(this.image, this.path, fault));
    if (resized) this.onResize?.();
    if (resized || fault) this.context.announce(this);
    this.context.events.onSceneChange(asGuessed && !resized && !this.doubted ? "confirmed" : "changed");
  }

  /** Takes the size from the finest level that can be read, and says whether it changed. */
  #measure(): boolean {
    if (this.measured) return false;
    const { levels, signature } = this.#fitTo((name) => this.#arrays.get(name)).image;
    const finest = levels.find(({ path }) => this.#arrays.get(path) !== "failed");
    const array = finest && this.#arrays.get(finest.path);
    if (!finest || !array || array === "failed") return false;
    const shape = array.shape.map((size, axis) => Math.round(size * reduction(levels[0]!, finest, axis)));
    this.measured = true;
    if (!this.context.exemplars.has(signature)) this.context.exemplars.set(signature, this);
    if (String(shape) === String(this.shape)) return false;
    this.setShape(shape);
    return true;
  }

  #agrees({ levels }: ImageInfo, name: string, array: ArrayInfo): boolean {
    if (array.signature === this.#siblings.get(name)?.signature) return true;
    const level = levels.find(({ path }) => path === name)!;
    return array.shape.every(
      (size, axis) => Math.abs(this.shape[axis]! / reduction(levels[0]!, level, axis) - size) < 1,
    );
  }
}

const reduction = (finest: Level, level: Level, axis: number) => Math.abs(level.scale[axis]! / finest.scale[axis]!);
