import { formatBytes, LIMITS } from "../../base/limits";
import { escapes, joinPath, pathWithin } from "../../base/path";
import { type Problem, ProblemError, type Report, warning } from "../../base/problem";
import { readBox } from "../../model/block";
import type { Dataset } from "../../model/dataset";
import { byteWidth, type TypedArray } from "../../model/dtype";
import { fitLevels, levelsProblem } from "../../model/fit-levels";
import { type ArrayInfo, AXIS_ORDERS, type Axis, channelCount, type ImageInfo, product } from "../../model/image";
import type { Space } from "../../model/space";
import type { ImageChoices } from "../formats/ngff/reader";
import { openSource } from "../formats/open";
import { readChunk } from "../formats/read-chunk";
import type { HttpOptions } from "../stores/http-options";
import type { Store } from "../stores/store";
import type { Table } from "../tables/whole-table";
import { firstInScreen, withHolder } from "./in-screen";
import { LatestOpening } from "./latest-opening";
import { type ListedImage, labelsOfCollection, listImages, listLabelNames } from "./listing";
import type { DatasetTables } from "./tables";

/** Far more than a spectrum has. A shape is only a claim, and must not exhaust the memory. */
const MOST_LISTED_CHANNELS = 1_000_000;

/** Per axis: one index, which drops the axis; a range with `stop` excluded; or null for everything. */
export type Selection = (number | [start: number, stop: number] | null)[];

export interface DatasetImage {
  /** Slowest-varying first. */
  axes: Axis[];
  dtype: string;
  /** One for each index of the channel axis, or one without such an axis. `color` is "#rrggbb", if one is stored. */
  channels: { label: string; color?: string }[];
  /** Fine to coarse. Pixel `i` is centred on `translation + i × scale`. */
  levels: { shape: number[]; chunkShape: number[]; scale: number[]; translation: number[] }[];
  /** Samples in C order. */
  read(level: number, selection: Selection): Promise<{ data: TypedArray; shape: number[] }>;
}

export interface DatasetChoices extends ImageChoices {
  /** The path of a dataset or group inside the source. */
  dataset?: string | undefined;
  /** A jq program that rewrites the metadata before it is interpreted. */
  translation?: string | undefined;
}

export interface OpenedDataset {
  kind: "image" | "well" | "plate" | "collection" | "screen";
  /** The image, or single array, at a path inside the source. Without one, the source's first image. */
  image(path?: string): Promise<DatasetImage>;
  /** The paths of a collection's or a well's images. */
  images: string[];
  /** Every image, in stored order. A well or plate that is missing or damaged is left out, and named in `problems()`. */
  list(): Promise<ListedImage[]>;
  /** The names of the labels of the image at a path, or of the first image. Each is an image at `PATH/labels/NAME`. */
  labels(path?: string): Promise<string[]>;
  /** The names of the tables of the image at a path, or of the source itself. */
  tables(path?: string): Promise<string[]>;
  /** Reads a table that `tables(path)` names: all of it, or some `columns`. */
  table(name: string, path?: string, options?: { columns?: string[] }): Promise<Table>;
  /** The coordinate systems of a scene, or of the image at a path. */
  space(path?: string): Promise<Space>;
  /** What has been assumed or left out so far. */
  problems(): Problem[];
}

/** `storeAgain` gives the same store with nothing remembered, for when a file is replaced while it is open. */
export async function openStoreAsDataset(
  store: Store,
  { multiscale, axes, axisOrder, translation, dataset: inside, ...transport }: DatasetChoices & HttpOptions = {},
  storeAgain?: () => Store,
): Promise<OpenedDataset> {
  if (axisOrder !== undefined && !AXIS_ORDERS.includes(axisOrder))
    throw new RangeError(`axisOrder is "x-first" or "stored", not ${JSON.stringify(axisOrder)}.`);
  const problems = new Map<string, Problem>();
  const report = (problem: Problem) =>
    void problems.set(`${problem.code}|${problem.path}|${problem.location}`, problem);
  const open = (at: Store) =>
    openSource(at, { multiscale, axes, axisOrder, translation, dataset: inside, report, transport });
  const dataset = await open(store);
  const latest = new LatestOpening(dataset, storeAgain && (() => open(storeAgain())), report);
  const { root, moved } = dataset;
  // The caller's paths start at the source, also where its only image was opened in its place.
  const inDataset = (stated: string) => {
    const path = joinPath(stated);
    if (escapes(path))
      throw new ProblemError(
        "path_outside_store",
        path,
        `The path "${path}" leaves the source. Give a path inside it.`,
      );
    return pathWithin(moved?.path ?? "", path) ?? path;
  };
  const tables = new WeakMap<Dataset, DatasetTables>();
  const tablesOf = async (current: Dataset, report: Report) => {
    const { DatasetTables } = await import("./tables");
    if (!tables.has(current)) tables.set(current, new DatasetTables(current, report));
    return tables.get(current)!;
  };
  return {
    kind: root.kind,
    images: "well" in root ? root.well.fields.map(({ name }) => name) : [],
    image: (path) =>
      followImage(latest, async (current) =>
        withHolder(
          current,
          path ? inDataset(path) : await firstImage(current, report),
          report,
          async (holder, inner, told) => {
            // Whoever writes a translation, or tries a container's conventions, needs to see the numbers that they give.
            const corrects = !translation && !holder.tree;
            const isWholeEntry = holder !== current && inner === "";
            return openImage(holder, isWholeEntry ? await firstImage(holder, told) : inner, told, corrects);
          },
        ),
      ),
    list: () => latest.use((current) => listImages(current, report)),
    labels: (path) =>
      latest.use(async (current) => {
        const start = !path && root.kind === "screen" ? await firstImage(current, report) : inDataset(path ?? "");
        return withHolder(current, start, report, async (holder, inner, told) => {
          if (holder === current ? path : inner) return listLabelNames(holder, inner, told);
          const shared = labelsOfCollection(holder, "");
          return shared.length > 0 ? shared : listLabelNames(holder, await firstImage(holder, told), told);
        });
      }),
    tables: (path = "") =>
      latest.use(async (current) => {
        if (root.kind === "screen" && inDataset(path) === "") return [];
        return withHolder(current, inDataset(path), report, async (holder, inner, told) =>
          (await tablesOf(holder, told)).names(inner),
        );
      }),
    table: (name, path = "", { columns } = {}) =>
      latest.use(async (current) =>
        withHolder(current, inDataset(path), report, async (holder, inner, told) =>
          (await tablesOf(holder, told)).read(name, inner, columns),
        ),
      ),
    space: async (path = "") => latest.use((current) => current.space!(inDataset(path))),
    problems: () => [...problems.values()],
  };
}

/** An image that reads from the latest opening, for as long as it has the same form there. */
async function followImage(
  latest: LatestOpening,
  openIn: (dataset: Dataset) => Promise<DatasetImage>,
): Promise<DatasetImage> {
  const images = new WeakMap<Dataset, DatasetImage>();
  const imageIn = async (dataset: Dataset) => {
    const image = images.get(dataset) ?? (await openIn(dataset));
    images.set(dataset, image);
    return image;
  };
  const formOf = ({ axes, dtype, levels }: DatasetImage) =>
    JSON.stringify([axes, dtype, levels.map(({ chunkShape: _, ...level }) => level)]);
  const first = await latest.use(imageIn);
  const form = formOf(first);
  return {
    ...first,
    read: (level, selection) =>
      latest.use(async (dataset) => {
        const image = await imageIn(dataset);
        if (image === first || formOf(image) === form) return image.read(level, selection);
        const message =
          "The image was replaced by one of another size, type or scale while it was open. Call image() again.";
        throw new ProblemError("image_changed", "", message);
      }),
  };
}

async function firstImage(dataset: Dataset, report: Report): Promise<string> {
  const { root } = dataset;
  if (root.kind === "image") return "";
  if (root.kind === "screen") return firstInScreen(root.screen, (entry) => firstImage(entry, report), report);
  const path = root.kind === "plate" ? root.plate.wells[0]!.path : "";
  const well = root.kind === "plate" ? await dataset.well(path) : root.well;
  return joinPath(path, well.fields[0]?.name ?? "");
}

function channelsOf(image: ImageInfo, shape: number[], path: string, report: Report): DatasetImage["channels"] {
  const count = channelCount(image, shape);
  const stated = image.renderings[0]?.channels ?? {};
  const named = Object.values(stated).filter(({ label, shows }) => label && shows === undefined).length;
  if (named > count) {
    const message = `The metadata names ${named} channels, but the image has ${count}. They take the first names, which may not be theirs.`;
    report(warning("omero_channel_count_mismatch", path, message));
  }
  if (count > MOST_LISTED_CHANNELS) {
    const message = `Of the image's ${count} channels, the first ${MOST_LISTED_CHANNELS} are listed. All can be read.`;
    report(warning("limit_exceeded", path, message));
  }
  return Array.from({ length: Math.min(count, MOST_LISTED_CHANNELS) }, (_, index) => {
    const { label, color } = stated[index]?.shows === undefined ? (stated[index] ?? {}) : {};
    return { label: label || `Channel ${index + 1}`, ...(color && { color }) };
  });
}

async function openImage(dataset: Dataset, path: string, report: Report, corrects: boolean): Promise<DatasetImage> {
  const stated = await dataset.image(path);
  for (const assumption of stated.assumptions ?? []) report(assumption);
  const reading = stated.levels.map(
    async (level) => [level.path, await dataset.array(joinPath(path, level.path))] as const,
  );
  const byLevel = new Map(await Promise.all(reading));
  const { image: fitted, faults } = fitLevels(stated, (level) => byLevel.get(level)?.shape);
  const image = corrects ? fitted : stated;
  if (faults[0]) {
    const { alternative: _, ...problem } = levelsProblem(fitted, path, faults[0]);
    report(
      corrects ? problem : { ...problem, message: `The levels are given as stated. In the viewer: ${problem.message}` },
    );
  }
  const paths = image.levels.map((level) => joinPath(path, level.path));
  const arrays = image.levels.map((level) => byLevel.get(level.path)!);
  const unlike = arrays.findIndex(({ shape }) => shape.length !== image.axes.length);
  if (unlike >= 0) {
    const message = `Array "${paths[unlike]}" has ${arrays[unlike]!.shape.length} dimensions, but its image has ${image.axes.length} axes. Mend the metadata.`;
    throw new ProblemError("dataset_dimension_mismatch", paths[unlike]!, message);
  }
  return {
    axes: structuredClone(image.axes),
    dtype: arrays[0]!.encoding.type,
    channels: channelsOf(image, arrays[0]!.shape, path, report),
    levels: image.levels.map(({ scale, translation }, i) =>
      structuredClone({ shape: arrays[i]!.shape, chunkShape: arrays[i]!.chunkShape, scale, translation }),
    ),
    async read(level, selection) {
      const array = arrays[level];
      if (!array) throw new RangeError(`There is no level ${level}; the image has levels 0 to ${arrays.length - 1}.`);
      const ranges = rangesOf(selection, array, image.axes);
      const [from, to] = [ranges.map(([start]) => start), ranges.map(([, stop]) => stop)];
      const bytes = product(to.map((stop, axis) => stop - from[axis]!)) * byteWidth(array.dtype);
      if (bytes > LIMITS.readBytes) {
        const message = `The selection takes ${formatBytes(bytes)}; one read may take ${formatBytes(LIMITS.readBytes)}. Read it in parts.`;
        throw new ProblemError("limit_exceeded", paths[level]!, message);
      }
      const readAs = (info: ArrayInfo) =>
        readBox(info, from, to, (coords) => readChunk(dataset, paths[level]!, info, coords));
      const data = await readAs(array).catch(async (error) => {
        if (!(await dataset.isOutdated?.(paths[level]!, array))) throw error;
        arrays[level] = await dataset.array(paths[level]!);
        rangesOf(ranges, arrays[level], image.axes);
        return readAs(arrays[level]);
      });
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
