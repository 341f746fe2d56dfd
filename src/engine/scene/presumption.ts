import { isCancellation } from "../../base/problem";
import type { ArrayInfo, ImageInfo, Level } from "../../model/image";
import type { Pyramid } from "./pyramid";

const reduction = (finest: Level, level: Level, axis: number) => Math.abs(level.scale[axis]! / finest.scale[axis]!);

/** What the images of one signature tell of each other. */
export class ImageKind {
  /** The first that was measured. The others are presumed to have its shape. */
  exemplar: Pyramid | undefined;
  /** The arrays that have been read: by the shape of their image, then by level path. */
  readonly arrays = new Map<string, Map<string, ArrayInfo>>();
  #suspect: Promise<boolean> | undefined;

  /** Whether their levels contradict their metadata. Only the first image to ask has to `check`. */
  isSuspect(check: () => Promise<boolean>): Promise<boolean> {
    this.#suspect ??= check().catch((error) => {
      if (isCancellation(error)) this.#suspect = undefined;
      // A level that cannot be read is reported when a view needs it.
      return false;
    });
    return this.#suspect;
  }
}

/** What an image is taken to be until it has been read, and how sure that is. Only its methods change it. */
export class Presumption {
  /** Of level 0; a sibling's or the overview's until `measured`. Empty if neither is known. */
  shape: number[] = [];
  measured = false;
  /** A guess has led to a chunk that is absent or does not decode. */
  doubted = false;
  /** By level path: the arrays that have been read of any image of this kind and shape. */
  siblings = new Map<string, ArrayInfo>();
  /** A level has turned out not to fit the presumed shape. */
  #refuted = false;

  constructor(
    public kind: ImageKind,
    /** The image's own metadata has not been read; it has a sibling's or the overview's. */
    public guessed: boolean,
    /** By level path: the arrays that the overview recorded. */
    public recorded: Map<string, ArrayInfo> | undefined,
  ) {
    this.presumeShape();
  }

  /** Whether the metadata is a sibling's, and so says nothing of this image's own contrast. */
  get isBorrowed(): boolean {
    return this.guessed && !this.recorded;
  }

  get lacksShape(): boolean {
    return this.#refuted || this.shape.length === 0;
  }

  array(levelPath: string): ArrayInfo | undefined {
    return this.recorded?.get(levelPath) ?? this.siblings.get(levelPath);
  }

  presumeShape(shape = this.kind.exemplar?.shape ?? []): void {
    this.shape = shape;
    this.siblings = this.kind.arrays.get(`${shape}`) ?? new Map();
    this.kind.arrays.set(`${shape}`, this.siblings);
  }

  /** The image's own metadata has been read. If it is of another kind, all that was presumed is void. */
  confirm(kind: ImageKind): void {
    this.guessed = false;
    if (kind === this.kind) return;
    this.kind = kind;
    this.measured = false;
    this.#refuted = false;
    this.dropRecord();
    this.presumeShape();
  }

  /** Takes the true shape from the array of one level, and says whether it is another than was presumed. */
  measure({ levels }: ImageInfo, level: Level, array: ArrayInfo): boolean {
    const shape = array.shape.map((size, axis) => Math.round(size * reduction(levels[0]!, level, axis)));
    this.measured = true;
    if (`${shape}` === `${this.shape}`) return false;
    this.presumeShape(shape);
    return true;
  }

  /** An array has been read. Either it refutes the presumed shape, or the siblings may presume it too. */
  learn({ levels }: ImageInfo, levelPath: string, array: ArrayInfo): void {
    const level = levels.find(({ path }) => path === levelPath)!;
    const fits = (size: number, axis: number) =>
      Math.abs(this.shape[axis]! / reduction(levels[0]!, level, axis) - size) < 1;
    const theirs = this.siblings.get(levelPath);
    if (!this.measured && array.signature !== theirs?.signature && !array.shape.every(fits)) this.#refuted = true;
    else if (!theirs) this.siblings.set(levelPath, array);
  }

  /** An array has turned out to be stale, and the shape may rest on it. */
  unlearn(levelPath: string): void {
    this.siblings.delete(levelPath);
    this.measured = false;
  }

  doubt(): void {
    this.doubted = true;
  }

  dropRecord(): void {
    this.recorded = undefined;
  }
}
