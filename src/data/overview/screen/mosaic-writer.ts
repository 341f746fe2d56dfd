import type { JsonObject } from "../../../base/json";
import { copyBox } from "../../../model/block";
import { allocate, type DType, type TypedArray } from "../../../model/dtype";
import { type Axis, product } from "../../../model/image";
import type { RenderingDefinition } from "../../../model/rendering";
import { multiscalesBlock, omeGroup } from "../../write/ome-metadata";
import { arrayDocument, type NewArray } from "../../write/zarr-array";
import { type MosaicImage, renderingBlock } from "../writer";
import { levelShapes, placeOfSlot, slotSize } from "./slots";
import type { Thumbnail } from "./thumbnail";

/** Plates share a mosaic if all of this is the same for them. */
export interface MosaicKind {
  dtype: DType;
  stains: string;
  /** The axes before y and x, and their lengths. */
  axes: Axis[];
  sizes: number[];
  starts: Record<string, number>;
}

/** A pixel of the finest level is one unit of the mosaic's world, since plates of any size share it. */
export function mosaicImageOf(
  kind: MosaicKind,
  slots: number,
  rendering: RenderingDefinition | undefined,
): MosaicImage {
  const axes = [...kind.axes, { name: "y", type: "space" }, { name: "x", type: "space" }];
  const ones = kind.sizes.map(() => 1);
  const levels = levelShapes(slots).map(({ shape, chunkShape }, level) => {
    const step = 2 ** level;
    const array: NewArray = {
      shape: [...kind.sizes, ...shape],
      chunkShape: [...ones, ...chunkShape],
      dtype: kind.dtype,
      axisNames: axes.map(({ name }) => name),
      compression: "blosc",
    };
    const translation = [...kind.sizes.map(() => 0), step / 2, step / 2];
    return { path: String(level), scale: [...ones, step, step], translation, array };
  });
  return { axes, levels, rendering };
}

/** By their node's path in the mosaic. */
export function documentsOf(image: MosaicImage): [path: string, document: JsonObject][] {
  const block = { ...multiscalesBlock("screen overview", image.axes, image.levels, "mean"), ...renderingBlock(image) };
  return [
    ...image.levels.map(({ path, array }): [string, JsonObject] => [path, arrayDocument(array)]),
    ["", omeGroup(block)],
  ];
}

export interface FilledChunk {
  path: string;
  array: NewArray;
  coords: number[];
  data: TypedArray;
}

/** The chunk of a level that holds a slot, and the slot's first pixel in it. */
function chunkOfSlot({ chunkShape }: NewArray, level: number, slot: number) {
  const [rows, columns] = chunkShape.slice(-2) as [number, number];
  const [width, height] = slotSize(level);
  const [column, row] = placeOfSlot(slot);
  const top = row * height;
  const left = column * width;
  return {
    coords: [Math.floor(top / rows), Math.floor(left / columns)],
    offset: (top % rows) * columns + (left % columns),
  };
}

export function chunkCount({ levels }: MosaicImage, slots: number): number {
  const counts = levels.map(({ array }, level) => {
    const chunks = Array.from({ length: slots }, (_, slot) => String(chunkOfSlot(array, level, slot).coords));
    return new Set(chunks).size * product(array.shape.slice(0, -2));
  });
  return counts.reduce((a, b) => a + b);
}

/** Gathers one plane's thumbnails, which must come in the order of their slots, and holds one chunk of each level. */
export class PlanePainter {
  readonly #open: (FilledChunk | undefined)[] = [];

  constructor(
    private readonly image: MosaicImage,
    private readonly plane: number[],
  ) {}

  /** Gives the chunks that no later slot falls in. Without a thumbnail, the slot stays empty. */
  paint(slot: number, thumbnail: Thumbnail | undefined): FilledChunk[] {
    const filled: FilledChunk[] = [];
    for (const [level, { path, array }] of this.image.levels.entries()) {
      const place = chunkOfSlot(array, level, slot);
      const coords = [...this.plane, ...place.coords];
      let chunk = this.#open[level];
      if (!chunk || String(chunk.coords) !== String(coords)) {
        if (chunk) filled.push(chunk);
        chunk = { path, array, coords, data: allocate(array.dtype, product(array.chunkShape)) };
        this.#open[level] = chunk;
      }
      const data = thumbnail?.[level];
      const [width, height] = slotSize(level);
      const target = { data: chunk.data, strides: [array.chunkShape.at(-1)!, 1] };
      if (data) copyBox({ data, strides: [width, 1] }, 0, target, place.offset, [height, width]);
    }
    return filled;
  }

  finish(): FilledChunk[] {
    return this.#open.splice(0).flatMap((chunk) => chunk ?? []);
  }
}
