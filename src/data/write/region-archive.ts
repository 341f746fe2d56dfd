import type { JsonObject } from "../../base/json";
import { joinPath } from "../../base/path";
import { copyBox } from "../../model/block";
import { type Crop, cropShape } from "../../model/crop";
import type { LabelImage } from "../../model/dataset";
import { allocate, type TypedArray } from "../../model/dtype";
import { type Axis, product, stridesOf } from "../../model/image";
import type { RenderingDefinition } from "../../model/rendering";
import { writeOmero } from "../formats/ngff/omero";
import { writeDefinition } from "../formats/ngff/rendering-definition";
import { multiscalesBlock, omeGroup, writeArray } from "./ome-metadata";
import { groupDocument, writeDocument } from "./zarr-array";
import { ZipWriter } from "./zip-writer";

export interface Region {
  name: string;
  image: Crop;
  labels: { label: LabelImage; crop: Crop }[];
  rendering: RenderingDefinition;
}

const CHUNK_SIDE = 512;
/** Thin crops get deeper chunks, which keeps the archive far below the 65,535 entries of a plain zip. */
const CHUNK_SAMPLES = 256 * 256;

function chunkShapeOf(crop: Crop): number[] {
  const [shape, { x, y }] = [cropShape(crop), crop.image.roles];
  const chunk = shape.map((size, axis) => (axis === x || axis === y ? Math.min(size, CHUNK_SIDE) : 1));
  for (const axis of [...shape.keys()].reverse()) {
    chunk[axis] = Math.min(shape[axis]!, chunk[axis]! * Math.ceil(CHUNK_SAMPLES / product(chunk)));
  }
  return chunk;
}

/** The source's axes in the order that OME-Zarr demands: time, channel, then space as z, y, x. */
function storedOrder({ axes, roles }: Crop["image"]): number[] {
  const rank = ({ type }: Axis, axis: number) =>
    axis === roles.x ? 4 : axis === roles.y ? 3 : type === "space" ? 2 : type === "time" ? 0 : 1;
  return [...axes.keys()].sort((a, b) => rank(axes[a]!, a) - rank(axes[b]!, b));
}

/** A region as zipped OME-Zarr 0.5. `read` gives a box of a crop's source array. */
export async function writeRegion(
  region: Region,
  read: (crop: Crop, from: number[], to: number[]) => Promise<TypedArray>,
): Promise<Blob> {
  const zip = new ZipWriter();
  const writeImage = async (path: string, name: string, crop: Crop, more: JsonObject) => {
    const order = storedOrder(crop.image);
    const stored = <T>(values: T[]) => order.map((axis) => values[axis]!);
    const axes = stored(crop.image.axes);
    const { scale, translation } = crop.image.levels[crop.level]!;
    const corner = translation.map((t, axis) => t + crop.from[axis]! * scale[axis]!);
    const level = { path: "0", scale: stored(scale), translation: stored(corner) };
    await writeDocument(zip, path, omeGroup({ ...multiscalesBlock(name, axes, [level], "none"), ...more }));
    const { dtype, fill } = crop.array;
    const array = {
      shape: stored(cropShape(crop)),
      chunkShape: stored(chunkShapeOf(crop)),
      dtype,
      fill,
      axisNames: axes.map((axis) => axis.name),
    };
    const inSource = (index: number[]) => crop.from.map((start, axis) => start + index[order.indexOf(axis)]!);
    await writeArray(zip, joinPath(path, "0"), { ...array, compression: "gzip" }, async (from, to) => {
      const [start, stop] = [inSource(from), inSource(to)];
      const data = await read(crop, start, stop);
      if (order.every((axis, i) => axis === i)) return data;
      const size = stop.map((end, axis) => end - start[axis]!);
      const box = { data: allocate(dtype, data.length), strides: stridesOf(stored(size)) };
      copyBox({ data, strides: stored(stridesOf(size)) }, 0, box, 0, stored(size));
      return box.data;
    });
  };

  const { axes } = region.image.image;
  const display = {
    omero: writeOmero(region.rendering, axes),
    renderingSettings: [writeDefinition(region.rendering, axes)],
  };
  await writeImage("", region.name, region.image, display);
  if (region.labels.length > 0)
    await writeDocument(zip, "labels", omeGroup({ labels: region.labels.map(({ label }) => label.name) }));
  for (const { label, crop } of region.labels) {
    const folders = label.name.split("/");
    for (let depth = 1; depth < folders.length; depth++)
      await writeDocument(zip, joinPath("labels", ...folders.slice(0, depth)), groupDocument());
    const { version: _, ...description } = label.description;
    await writeImage(joinPath("labels", label.name), label.name, crop, {
      "image-label": { ...description, source: { image: "../".repeat(folders.length + 1) } },
    });
  }
  return zip.pack(JSON.stringify({ ome: { version: "0.5", zipFile: { centralDirectory: { jsonFirst: true } } } }));
}
