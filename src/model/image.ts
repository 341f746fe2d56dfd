import type { Problem } from "../base/problem";
import type { DType, Sample, StoredType, TypedArray } from "./dtype";
import { type Rect, rectBetween, type Transform } from "./geometry";
import type { RenderingDefinition } from "./rendering";
import { lengthFactor } from "./units";

export interface Axis {
  name: string;
  type?: string;
  unit?: string;
}

/** How lists such as `resolution` run against an array's axes: as N5 has them, or slowest-varying first, as Python does. */
export const AXIS_ORDERS = ["x-first", "stored"] as const;
export type AxisOrder = (typeof AXIS_ORDERS)[number];

/** Pixel `i` of a level is centred on `translation + i × scale`. */
export interface Level {
  /** Relative to the image. */
  path: string;
  scale: number[];
  translation: number[];
}

/** The coordinate systems that an image declares. `Dataset.space` gives the mappings between them. */
export interface ImageSystems {
  names: string[];
  /** The one that `levels` lead to. */
  intrinsic: string;
  /** The one to show it in unless the user chooses. Where that is not `intrinsic`, `levels` alone do not place it. */
  initial: string;
  /** The names of the labels that its transformations lead to or from. */
  labels?: string[];
}

/** An image as its metadata describes it. It holds no path, so fields that are alike can share one. */
export interface ImageInfo {
  name?: string;
  /** Slowest-varying first. */
  axes: Axis[];
  roles: AxisRoles;
  /** Fine to coarse. */
  levels: Level[];
  /** The store's own ways to display the image; the first is the default. */
  renderings: RenderingDefinition[];
  /** Equal for images that differ at most in position and display, and so probably have equal arrays. */
  signature: string;
  /** Where the group holds several pyramids: their names, and which of them this is. */
  multiscales?: { names: string[]; chosen: number };
  systems?: ImageSystems;
  /** Only for a bare array, whose axes the user may name. */
  axesFrom?: "array" | "guess" | "user";
  /** Only where the metadata has lists that could run either way: how they were read. */
  axisOrder?: AxisOrder;
  /** What the reader had to assume about the axes. */
  assumptions?: Problem[];
}

export interface CodecStep {
  name: string;
  configuration: Record<string, unknown>;
}

/** All a worker needs to turn the bytes of one chunk into samples. */
export interface ChunkEncoding {
  type: StoredType;
  shape: number[];
  /** Axes from slowest to fastest in the stored bytes. */
  order: number[];
  bigEndian: boolean;
  /** Applied to the samples on writing, in this order. */
  filters: CodecStep[];
  /** Applied to the bytes on writing, in this order. */
  compressors: CodecStep[];
  /** Where each chunk starts with a header of its own: an N5 block's, or the mask of an HDF5 chunk's filters. */
  framing?: "n5" | "hdf5";
}

export interface ArrayInfo {
  shape: number[];
  /** The unit of decoding: the inner chunk of a sharded array. */
  chunkShape: number[];
  dtype: DType;
  fill: Sample;
  encoding: ChunkEncoding;
  /** Equal for arrays whose chunks are found and decoded alike. */
  signature: string;
}

/** Decoded samples in their stored order. An absent chunk is its fill value with strides of zero. */
export interface Chunk {
  data: TypedArray;
  strides: number[];
  absent?: boolean;
}

export type SpaceAxis = "x" | "y" | "z";

/** Indices into `axes`; -1 where the image has no such axis. */
export type AxisRoles = Record<SpaceAxis | "channel", number>;

/** Finds axes by name, then by type and position, since no order is promised. */
export function axisRoles(axes: Axis[]): AxisRoles {
  const named = (name: string) => axes.findIndex((axis) => axis.name.toLowerCase() === name);
  const typed = axes.findIndex((axis) => axis.type === "channel");
  const channel = typed >= 0 ? typed : axes.findIndex((axis) => !axis.type && /^(c|ch|channels?)$/i.test(axis.name));
  const roles = { x: named("x"), y: named("y"), z: named("z"), channel };
  const free = axes.map((_, i) => i).filter((i) => !Object.values(roles).includes(i));
  const spatial = free.filter((i) => axes[i]!.type === "space");
  const untyped = free.filter((i) => axes[i]!.type === undefined);
  for (const role of ["x", "y"] as const) {
    if (roles[role] < 0) roles[role] = spatial.pop() ?? untyped.pop() ?? -1;
  }
  if (roles.z < 0) roles.z = spatial.pop() ?? -1;
  return roles;
}

/** The unit of an image's world: that of its x axis. */
export function worldUnit(image: ImageInfo): string | undefined {
  return image.axes[image.roles.x]?.unit;
}

/** From a level's pixel grid, where pixel `i` spans `i` to `i + 1`, to the image's world on two axes. */
export function levelTransform(image: ImageInfo, level: number, horizontal: number, vertical: number): Transform {
  const { scale, translation } = image.levels[level]!;
  const unit = worldUnit(image);
  const along = (axis: number) => {
    // An image with no depth is one pixel thick.
    if (axis < 0) return [Math.abs(scale[horizontal] ?? scale[vertical] ?? 1), 0] as const;
    const factor = lengthFactor(image.axes[axis]!.unit, unit);
    return [scale[axis]! * factor, translation[axis]! * factor] as const;
  };
  const [[sx, x], [sy, y]] = [along(horizontal), along(vertical)];
  return { sx, sy, tx: x - sx / 2, ty: y - sy / 2 };
}

/** What level 0, of `shape`, covers of the image's world on two axes. */
export function extentOf(image: ImageInfo, shape: number[], horizontal: number, vertical: number): Rect {
  const { sx, sy, tx, ty } = levelTransform(image, 0, horizontal, vertical);
  return rectBetween([tx, ty], [tx + sx * (shape[horizontal] ?? 1), ty + sy * (shape[vertical] ?? 1)]);
}

/** The index in `level` that holds the centre of level 0's `index`. It may lie outside the level. */
export function indexInLevel(image: ImageInfo, level: number, axis: number, index: number): number {
  const [base, target] = [image.levels[0]!, image.levels[level]!];
  const physical = base.translation[axis]! + index * base.scale[axis]!;
  // The nudge settles centres that fall on a border the same way whatever the rounding.
  return Math.floor((physical - target.translation[axis]!) / target.scale[axis]! + 0.5 + 1e-9);
}

export function channelCount(image: ImageInfo, shape: number[]): number {
  return shape[image.roles.channel] ?? 1;
}

export const product = (numbers: number[]) => numbers.reduce((a, b) => a * b, 1);

/** Element strides of `shape` stored with `order`'s axes from slowest to fastest; C order by default. */
export function stridesOf(shape: number[], order = shape.map((_, axis) => axis)): number[] {
  const strides = shape.map(() => 0);
  let step = 1;
  for (const axis of order.toReversed()) {
    strides[axis] = step;
    step *= shape[axis]!;
  }
  return strides;
}
