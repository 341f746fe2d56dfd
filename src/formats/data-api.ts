import { readBox } from "../model/block";
import type { TypedArray } from "../model/dtype";
import type { ArrayInfo, Axis } from "../model/image";
import { escapes, joinPath } from "../model/path";
import { ProblemError } from "../model/problem";
import type { Store } from "../stores/store";
import { type NgffDataset, openNgff } from "./ngff/dataset";
import { readChunk } from "./read-chunk";

/** Per axis: one index, which drops the axis; a range with `stop` excluded; or null for everything. */
export type Selection = (number | [start: number, stop: number] | null)[];

export interface DatasetImage {
  /** Slowest-varying first. */
  axes: Axis[];
  dtype: string;
  /** Fine to coarse. Pixel `i` is centred on `translation + i × scale`. */
  levels: { shape: number[]; chunkShape: number[]; scale: number[]; translation: number[] }[];
  /** Samples in C order. */
  read(level: number, selection: Selection): Promise<{ data: TypedArray; shape: number[] }>;
}

export interface OpenedDataset {
  kind: "image" | "well" | "plate" | "collection";
  /** The image, or single array, at a path inside the source. Without one, the source's first image. */
  image(path?: string): Promise<DatasetImage>;
}

export async function openStoreAsDataset(store: Store): Promise<OpenedDataset> {
  const dataset = await openNgff(store);
  return {
    kind: dataset.root.kind,
    image: async (path) => openImage(dataset, path ? joinPath(path) : await firstImage(dataset)),
  };
}

async function firstImage(dataset: NgffDataset): Promise<string> {
  const { root } = dataset;
  if (root.kind === "image") return "";
  const path = root.kind === "plate" ? root.plate.wells[0]!.path : "";
  const well = root.kind === "plate" ? await dataset.well(path) : root.well;
  return joinPath(path, well.fields[0]?.name ?? "");
}

async function openImage(dataset: NgffDataset, path: string): Promise<DatasetImage> {
  if (escapes(path)) throw new ProblemError("path_outside_store", path, `The path "${path}" leaves the source.`);
  const image = await dataset.image(path);
  const paths = image.levels.map((level) => joinPath(path, level.path));
  const arrays = await Promise.all(paths.map((levelPath) => dataset.array(levelPath)));
  return {
    axes: structuredClone(image.axes),
    dtype: arrays[0]!.encoding.type,
    levels: image.levels.map(({ scale, translation }, i) =>
      structuredClone({ shape: arrays[i]!.shape, chunkShape: arrays[i]!.chunkShape, scale, translation }),
    ),
    async read(level, selection) {
      const array = arrays[level];
      if (!array) throw new RangeError(`There is no level ${level}; the image has levels 0 to ${arrays.length - 1}.`);
      const ranges = rangesOf(selection, array, image.axes);
      const [from, to] = [ranges.map(([start]) => start), ranges.map(([, stop]) => stop)];
      const data = await readBox(array, from, to, (coords) => readChunk(dataset, paths[level]!, array, coords));
      return {
        data,
        shape: ranges.flatMap(([start, stop], axis) => (typeof selection[axis] === "number" ? [] : stop - start)),
      };
    },
  };
}

function rangesOf(selection: Selection, { shape }: ArrayInfo, axes: Axis[]): [number, number][] {
  if (!Array.isArray(selection) || selection.length !== shape.length) {
    throw new RangeError(
      `The selection needs ${shape.length} entries, one for each of ${axes.map(({ name }) => name).join(", ")}.`,
    );
  }
  return shape.map((size, axis) => {
    const entry = selection[axis] ?? [0, size];
    const [start, stop] = typeof entry === "number" ? [entry, entry + 1] : entry;
    if (!Number.isInteger(start) || !Number.isInteger(stop) || start < 0 || stop < start || stop > size) {
      throw new RangeError(
        `${JSON.stringify(entry)} is not inside axis ${axes[axis]?.name ?? axis}, which has size ${size}.`,
      );
    }
    return [start, stop];
  });
}
