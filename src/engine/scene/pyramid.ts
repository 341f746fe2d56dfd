import type { Job, Schedule } from "../../base/job";
import { joinPath } from "../../base/path";
import { isCancellation, ProblemError, toProblem, warning } from "../../base/problem";
import { offerAsStored } from "../../model/as-stored";
import type { Reader } from "../../model/dataset";
import type { DType } from "../../model/dtype";
import { fitLevels, type LevelFault, levelsProblem } from "../../model/fit-levels";
import type { ArrayInfo, ImageInfo } from "../../model/image";
import type { Mapping } from "../../model/mapping";
import type { PlaneRequest } from "../../model/plane-request";
import type { SceneContext } from "./context";
import { Presumption } from "./presumption";

export interface Reslicing {
  source: Pyramid;
  fromSystem: Mapping;
  /** For each level, the source's level that it shows. */
  sourceLevels: number[];
  /** The level whose pixels are about the size of the source's finest. */
  nativeLevel: number;
}

interface Origin {
  reader?: Reader;
  /** The metadata is not the image's own. */
  guessed?: boolean;
  /** A sibling's shape, or the arrays that the overview recorded. */
  presumed?: { shape: number[]; arrays?: Map<string, ArrayInfo> } | undefined;
  /** For an image of our own making, whose arrays are known without requests. */
  arrays?: ArrayInfo[];
  starts?: Record<string, number>;
  /** Where the levels are not stored, but looked up in another image through a mapping. */
  reslicing?: Reslicing;
  onResize?: () => void;
}

/** One image, with the arrays of its levels as far as they have been read or can be presumed. */
export class Pyramid {
  readonly id: string;
  readonly reader: Reader;
  readonly presumption: Readonly<Presumption>;
  readonly starts: Origin["starts"];
  readonly reslicing: Reslicing | undefined;
  bounded = false;
  /** Of a field that names one. */
  acquisition: number | undefined;
  /** For a mosaic in a screen: a field that has the same channels. */
  channelsLike: Pyramid | undefined;
  /** For an image that has been moved into a coordinate system: the image as it is stored. */
  source: Pyramid | undefined;
  /** For labels, whose planes are not numbered as their image's are. */
  mapPlane: ((plane: PlaneRequest) => PlaneRequest) | undefined;
  #channels: number[] | undefined;
  #stated: ImageInfo;
  /** `#stated` held to the shapes that were known when there were `siblings` of them. */
  #fit: { image: ImageInfo; faults: LevelFault[]; siblings: number } | undefined;
  /** By level path, which stays when levels are put in order. */
  readonly #arrays = new Map<string, ArrayInfo | "failed">();
  #unfilled: Set<string> | undefined;

  constructor(
    readonly context: SceneContext,
    readonly path: string,
    image: ImageInfo,
    private readonly origin: Origin = {},
  ) {
    const { guessed = false, presumed, arrays } = origin;
    this.reader = origin.reader ?? context.dataset;
    this.id = `${context.id}${this.isMosaic ? "+" : ""}/${path}`;
    this.starts = origin.starts;
    this.reslicing = origin.reslicing;
    this.#stated = image;
    this.presumption = new Presumption(context.kindOf(image), guessed, presumed?.arrays);
    if (presumed) this.presumeShape(presumed.arrays ? this.array(0)!.shape : presumed.shape);
    if (!arrays) return;
    for (const [level, { path }] of image.levels.entries()) this.#arrays.set(path, arrays[level]!);
    this.presumption.measure(image, image.levels[0]!, arrays[0]!);
  }

  /** Of level 0, read or presumed. Empty if neither. */
  get shape(): number[] {
    return this.presumption.shape;
  }

  /** Which of the layer's channels each of its own is, where they are not simply the same. */
  get channels(): number[] | undefined {
    return this.channelsLike ? this.channelsLike.channels : this.#channels;
  }

  set channels(channels: number[] | undefined) {
    this.#channels = channels;
  }

  get guessed(): boolean {
    return this.presumption.guessed;
  }

  /** With its levels ordered and placed by their shapes, as far as those are known or presumed. */
  get image(): ImageInfo {
    return this.#fitted.image;
  }

  /** As it is stored. Unless it is resliced, its pixels and axis numbers are the same. */
  get stored(): Pyramid {
    return this.source ?? this;
  }

  /** Of the stored values. Undefined until some array is read or presumed. */
  get dtype(): DType | undefined {
    return this.source?.dtype ?? this.image.levels.map((_, level) => this.array(level)).find(Boolean)?.dtype;
  }

  /** Takes the image's own metadata in place of a guess. */
  confirm(image: ImageInfo): void {
    if (image.signature !== this.#stated.signature) this.#arrays.clear();
    this.#stated = image;
    this.#fit = undefined;
    this.presumption.confirm(this.context.kindOf(image));
  }

  /** By default that of a measured sibling. */
  presumeShape(shape?: number[]): void {
    this.presumption.presumeShape(shape);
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
    if (this.presumption.measured || !(wanted || this.presumption.lacksShape)) return undefined;
    const level = this.image.levels.findIndex((_, i) => !this.isRead(i));
    return level < 0 ? undefined : level;
  }

  /** Reads levels until the true size is known, and says whether it is. */
  async measure(schedule: Schedule): Promise<boolean> {
    for (let level = this.levelToMeasure(true); level !== undefined; level = this.levelToMeasure(true))
      await schedule(this.arrayJob(level).run);
    return this.presumption.measured;
  }

  /** What is left to read before a level is sure. While the image is guessed, its well has to go first. */
  *confirmingJobs(level: number): Generator<Job> {
    if (this.guessed) return;
    if (!this.isRead(level)) yield this.arrayJob(level);
    const measuring = this.levelToMeasure();
    if (measuring !== undefined) yield this.arrayJob(measuring);
  }

  arrayJob(level: number): Job {
    const name = this.#nameOf(level);
    return { key: `${this.id}#${name}`, run: (signal) => this.#read(name, signal) };
  }

  /** Reads a level's array, or for an image that is only a guess, that of a sibling to presume from. */
  hintJob(level: number): Job | undefined {
    const source = this.guessed ? this.presumption.kind.exemplar : this;
    return source && !source.isRead(level) ? source.arrayJob(level) : undefined;
  }

  /** For an array that was read from a copy of the metadata which has turned out to be stale. */
  forgetArray(level: number): void {
    const name = this.#nameOf(level);
    this.#arrays.delete(name);
    this.presumption.unlearn(name);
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
  readArray(level: number): Promise<void> {
    return this.#read(this.#nameOf(level), undefined);
  }

  get #fitted() {
    const { presumption } = this;
    if (this.#fit?.siblings !== presumption.siblings.size) {
      // Until the image is measured, an array of its own that is unlike its siblings' may just be of another size.
      const known = (name: string) => (presumption.measured ? this.#arrayNamed(name) : presumption.array(name));
      this.#fit = { ...this.#fitTo(known), siblings: presumption.siblings.size };
    }
    return this.#fit;
  }

  #fitTo(arrayNamed: (name: string) => ArrayInfo | "failed" | undefined): ReturnType<typeof fitLevels> {
    if (this.origin.arrays || this.context.asStored.levels) return { image: this.#stated, faults: [] };
    return fitLevels(this.#stated, (name) => {
      const array = arrayNamed(name);
      return array === "failed" ? undefined : array?.shape;
    });
  }

  #nameOf(level: number): string {
    return this.image.levels[level]?.path ?? "";
  }

  #arrayNamed(name: string): ArrayInfo | undefined {
    const own = this.#arrays.get(name);
    return own === "failed" ? undefined : (own ?? this.presumption.array(name));
  }

  async #read(name: string, signal: AbortSignal | undefined): Promise<void> {
    if (this.#arrays.has(name)) return;
    const { signature, levels } = this.#stated;
    const read = new Map<string, ArrayInfo | "failed">();
    const readOne = async (path: string) => void read.set(path, await this.#fetch(path, signal));
    try {
      const measuring = !this.presumption.measured && !this.presumption.recorded && name === this.#nameOf(0);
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
    const { levels } = this.#stated;
    if (levels.length === 1 || this.context.asStored.levels) return false;
    return this.presumption.kind.isSuspect(async () => {
      const ends = [levels[0]!, levels.at(-1)!].map(
        async ({ path }) => [path, await this.reader.array(joinPath(this.path, path), signal)] as const,
      );
      const arrays = new Map(await Promise.all(ends));
      return this.#fitTo((name) => arrays.get(name)).faults.length > 0;
    });
  }

  #take(read: Map<string, ArrayInfo | "failed">): void {
    const { presumption, context, image: before } = this;
    const asGuessed = [...read].every(
      ([name, array]) => array !== "failed" && array.signature === this.#arrayNamed(name)?.signature,
    );
    for (const [name, array] of read) this.#arrays.set(name, array);
    const resized = this.#measure();
    for (const [name, array] of this.#arrays) {
      if (array === "failed") continue;
      const recorded = read.has(name) ? presumption.recorded?.get(name) : undefined;
      if (recorded && recorded.signature !== array.signature) context.indexed?.setOverviewAside(this.path);
      presumption.learn(before, name, array);
    }
    this.#fit = undefined;
    const [fault] = this.#fitted.faults;
    if (fault) context.reportOnce(levelsProblem(this.image, this.path, fault));
    if (resized) this.origin.onResize?.();
    if (resized || fault) context.announce(this);
    context.events.onSceneChange(asGuessed && !resized && !presumption.doubted ? "confirmed" : "changed");
  }

  /** Takes the size from the finest level that can be read, and says whether it changed. */
  #measure(): boolean {
    if (this.presumption.measured) return false;
    const { image } = this.#fitTo((name) => this.#arrays.get(name));
    const finest = image.levels.find(({ path }) => this.#arrays.get(path) !== "failed");
    const array = finest && this.#arrays.get(finest.path);
    if (!finest || !array || array === "failed") return false;
    this.presumption.kind.exemplar ??= this;
    return this.presumption.measure(image, finest, array);
  }
}
