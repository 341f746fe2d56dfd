// BigStitcher keeps each view as one channel and time point of an OME-Zarr image. This shows the views as the volumes
// `setup0/timepoint0/s0` and so on, which is how the rest of the BigDataViewer reader knows them.

import { cached } from "../../../base/cache";
import { foldersIn, joinPath } from "../../../base/path";
import { ProblemError } from "../../../base/problem";
import { gather, offsetOf } from "../../../model/block";
import { type ArrayInfo, type AxisRoles, type ChunkEncoding, product } from "../../../model/image";
import type { Store } from "../../stores/store";
import { subStore } from "../../stores/sub-store";
import { type Container, missingArray, type StoredArray } from "../conventions/container";
import { decoded } from "../conventions/read-whole";
import type { SourceOptions } from "../format";
import { NgffReader } from "../ngff/reader";
import { digest } from "../zarr/array-metadata";
import { StoredDocuments } from "../zarr/documents";
import { detectHierarchy } from "../zarr/hierarchy";
import type { ZarrGroup } from "./xml";

const VIEW_PATH = /^(setup\d+\/timepoint\d+)(?:\/s(\d+))?$/;

/** Which axes of an array are z, y and x, and where the view lies along the others. */
interface Slice {
  /** -1 for a z that the image lacks. */
  space: number[];
  /** By axis; 0 along space. */
  index: number[];
}

function sliceOf({ path, indices }: ZarrGroup, { x, y, z, channel }: AxisRoles, shape: number[]): Slice {
  const space = [z, y, x];
  // BigStitcher gives the channel first, then the time point.
  const others = [...shape.keys()].filter((axis) => !space.includes(axis) && axis !== channel).reverse();
  const indexed = channel < 0 ? others : [channel, ...others];
  const index = shape.map((_, axis) => indices[indexed.indexOf(axis)] ?? 0);
  if (y >= 0 && index.every((at, axis) => at < shape[axis]!)) return { space, index };
  const message = `The XML asks for channel and time point "${indices.join(" ")}" of ${path}, whose shape is ${shape.join(" × ")}. Correct its zgroup.`;
  throw new ProblemError("bdv_invalid", path, message);
}

const inSpace = (list: number[], { space }: Slice) => space.map((axis) => list[axis] ?? 1);

function storedCoords(coords: number[], { chunkShape }: ArrayInfo, { space, index }: Slice): number[] {
  return index.map((at, axis) => coords[space.indexOf(axis)] ?? Math.floor(at / chunkShape[axis]!));
}

function volumeOf(array: StoredArray, slice: Slice, chunkName: (coords: number[]) => string): StoredArray {
  const { info } = array;
  const chunkShape = inSpace(info.chunkShape, slice);
  const described = (encoding: ChunkEncoding): ArrayInfo => {
    const shape = inSpace(info.shape, slice);
    const signature = digest(JSON.stringify([info.signature, slice]));
    return { shape, chunkShape, dtype: info.dtype, fill: info.fill, encoding, signature };
  };
  if (product(chunkShape) === product(info.chunkShape)) {
    const order = [-1, ...info.encoding.order].map((axis) => slice.space.indexOf(axis)).filter((axis) => axis >= 0);
    return {
      info: described({ ...info.encoding, shape: chunkShape, order }),
      chunk: (coords, signal) => array.chunk(storedCoords(coords, info, slice), signal),
    };
  }
  // A chunk also holds other channels or time points, so the view's part has to be cut out of it.
  const within = slice.index.map((at, axis) => at % info.chunkShape[axis]!);
  const raw = { type: info.dtype, shape: chunkShape, order: [0, 1, 2], bigEndian: false, filters: [], compressors: [] };
  return {
    info: described(raw),
    async chunk(coords, signal) {
      const stored = storedCoords(coords, info, slice);
      const bytes = await array.chunk(stored, signal);
      if (!bytes) return undefined;
      const { data, strides } = await decoded(bytes, array, chunkName(stored));
      const part = { data, strides: inSpace(strides, slice) };
      return new Uint8Array(gather(part, offsetOf(within, strides), chunkShape, info.dtype).buffer);
    },
  };
}

export function openZarrViews(store: Store, groups: ZarrGroup[], options: SourceOptions): Container {
  const { signal, report = () => {} } = options;
  const byView = new Map(groups.map((group) => [`setup${group.setup}/timepoint${group.time}`, group]));
  const imageAt = cached(async (path: string) => {
    const own = subStore(store, path);
    const hierarchy = await detectHierarchy(own, new StoredDocuments(own, report), signal).catch((cause) => {
      if (!(cause instanceof ProblemError && cause.code === "not_found")) throw cause;
      const message = `The XML keeps its pixels in ${own.location}, which was not found. Put them side by side, and open their folder or both together.`;
      throw new ProblemError("linked_file_not_found", path, message, { cause });
    });
    const reader = new NgffReader(own, hierarchy, report);
    return { reader, image: await reader.image("", signal) };
  });
  const chunkNames = new Map<string, (coords: number[]) => string>();
  const levelAt = cached(async (path: string) => {
    const [, view = "", number] = VIEW_PATH.exec(path) ?? [];
    const group = byView.get(view);
    if (!group || number === undefined) return undefined;
    const { reader, image } = await imageAt(group.path);
    const level = image.levels[Number(number)];
    if (!level) return undefined;
    const info = await reader.array(level.path, signal);
    const slice = sliceOf(group, image.roles, info.shape);
    const nameOf = (coords: number[]) => joinPath(group.path, reader.chunkPath(level.path, info, coords));
    chunkNames.set(path, (coords) => nameOf(storedCoords(coords, info, slice)));
    const array: StoredArray = { info, chunk: (coords, signal) => reader.chunk(level.path, info, coords, signal) };
    const finest = (axis: number) => Math.min(...image.levels.map(({ scale }) => Math.abs(scale[axis] ?? 1)));
    const factors = level.scale.map((step, axis) => Math.abs(step) / finest(axis));
    return { volume: volumeOf(array, slice, nameOf), factors: inSpace(factors, slice) };
  });
  return {
    format: "zarr",
    async node(path) {
      const level = await levelAt(path);
      if (!level) return byView.has(path) || /^(setup\d+)?$/.test(path) ? { attributes: {} } : undefined;
      // In pixels, since the XML's transforms include the voxel size.
      const attributes = { pixelResolution: [1, 1, 1], downsamplingFactors: level.factors.toReversed() };
      return { attributes, shape: level.volume.info.shape, dataType: level.volume.info.dtype };
    },
    async children(path) {
      const group = byView.get(path);
      if (group) return (await imageAt(group.path)).image.levels.map((_, level) => `s${level}`);
      const firstLevels = [...byView.keys()].map((view) => `${view}/s0`);
      return foldersIn(path, firstLevels);
    },
    async array(path) {
      const level = await levelAt(path);
      if (!level) throw missingArray(path);
      return level.volume;
    },
    chunkName: (path, coords) => chunkNames.get(path)?.(coords) ?? path,
  };
}
