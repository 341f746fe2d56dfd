import { defined, type JsonObject } from "../../base/json";
import { chunksOf, copyBox } from "../../model/block";
import { allocate, type TypedArray } from "../../model/dtype";
import { type Axis, type Level, product, stridesOf } from "../../model/image";
import type { PlateInfo, WellInfo } from "../../model/plate";
import type { RenderingDefinition } from "../../model/rendering";
import { writeOmero } from "../formats/ngff/omero";
import type { WritableStore } from "../stores/store";
import { arrayDocument, groupDocument, type NewArray, writeChunk, writeDocument } from "./zarr-array";

/** A group of OME-Zarr 0.5. `own` holds attributes outside the specification. */
export function omeGroup(ome: JsonObject, own: JsonObject = {}): JsonObject {
  return groupDocument({ ome: { version: "0.5", ...ome }, ...own });
}

export function multiscalesBlock(
  name: string,
  axes: Axis[],
  levels: Level[],
  reduction: "mean" | "subsample" | "none",
): JsonObject {
  const datasets = levels.map(({ path, scale, translation }) => ({
    path,
    coordinateTransformations: [
      { type: "scale", scale },
      { type: "translation", translation },
    ],
  }));
  return { multiscales: [{ name, axes, datasets, type: reduction, metadata: { method: "zarrscope" } }] };
}

export const omeroBlock = (rendering: RenderingDefinition, axes: Axis[]) => ({ omero: writeOmero(rendering, axes) });

export function plateBlock({ name, rows, columns, wells, acquisitions }: PlateInfo, fieldCount: number): JsonObject {
  return {
    plate: defined({
      name,
      rows: rows.map((row) => ({ name: row })),
      columns: columns.map((column) => ({ name: column })),
      wells: wells.map(({ path, row, column }) => ({ path, rowIndex: row, columnIndex: column })),
      acquisitions: acquisitions.length > 0 ? acquisitions : undefined,
      field_count: fieldCount,
    }),
  };
}

export function wellBlock({ fields }: WellInfo): JsonObject {
  return { well: { images: fields.map(({ name, acquisition }) => defined({ path: name, acquisition })) } };
}

/** Writes an array chunk by chunk. `read` gives the samples of a box in C order. */
export async function writeArray(
  store: WritableStore,
  path: string,
  array: NewArray,
  read: (from: number[], to: number[]) => Promise<TypedArray>,
): Promise<void> {
  await writeDocument(store, path, arrayDocument(array));
  const { shape, chunkShape } = array;
  for (const coords of chunksOf(
    array,
    shape.map(() => 0),
    shape,
  )) {
    const from = coords.map((index, axis) => index * chunkShape[axis]!);
    const size = from.map((start, axis) => Math.min(chunkShape[axis]!, shape[axis]! - start));
    const box = {
      data: await read(
        from,
        from.map((start, axis) => start + size[axis]!),
      ),
      strides: stridesOf(size),
    };
    const chunk = { data: allocate(array.dtype, product(chunkShape)), strides: stridesOf(chunkShape) };
    copyBox(box, 0, chunk, 0, size);
    await writeChunk(store, path, array, coords, chunk.data);
  }
}
