// Which tiles a view needs of an image. Everything here is pure.
import { type Camera, type Size, visibleRect } from "../../model/camera";
import { type Cut, type Section, sectionOf, TOP_VIEW } from "../../model/cut";
import { byteWidth } from "../../model/dtype";
import { compose, intersect, invert, mapRect, type Rect, type Transform } from "../../model/geometry";
import { levelTransform } from "../../model/image";
import type { Pyramid } from "../scene/pyramid";
import { COARSEST_PIXEL, type Placed, type Scene, type Showing } from "../scene/scene";
import type { LevelRef } from "./chunk-loader";
import { AxisTiling } from "./tiling";

/** One source in one pane. */
export interface View {
  scene: Pick<Scene, "select"> & Partial<Pick<Scene, "bounds" | "leastPixel">>;
  showing: Showing;
  /** In the scene's own unit. */
  camera: Camera;
  size: Size;
  pixelRatio: number;
  channels: number[];
  /** For a picture that was asked for at a resolution of its own, whatever that costs. */
  fullDetail?: boolean;
  /** For labels: each image takes its own draw, and every tile knows its neighbours. */
  byImage?: boolean;
}

/** How far below full detail a view has to go to fit in memory. */
export interface Detail {
  /** Keep only the pixels that can show, of a level much finer than the screen. */
  thin: boolean;
  /** Treat screen pixels as this many times larger. */
  coarsen: number;
}

export const FULL_DETAIL: Detail = { thin: false, coarsen: 1 };

/** One plane of one level, for all channels. */
export interface Slice extends LevelRef, Section {
  /** Equal, within an image, for slices with the same tiles. */
  key: string;
  /** The image's `channels` as they were when planned; confirming a field may change them. */
  channels: number[] | undefined;
  columns: AxisTiling;
  rows: AxisTiling;
}

/** Tile numbers; the ends are excluded. */
export type TileRange = Rect;

export interface Target {
  placed: Placed;
  level: number;
  /** Undefined while the level's array is unknown, or where the cut misses the image. */
  slice: Slice | undefined;
  /** From the level's pixels to the scene. */
  transform: Transform;
  range: TileRange;
}

export const regionOf = (view: View) => visibleRect(view.camera, view.size);

export function devicePixelOf(view: View, detail: Detail): number {
  const least = view.fullDetail ? 0 : view.scene.leastPixel?.(view.showing, regionOf(view), view.channels.length);
  return Math.max(view.camera.scale / view.pixelRatio, least ?? 0) * detail.coarsen;
}

export function pixelsToScene({ pyramid: { image }, transform }: Placed, level: number, cut: Cut): Transform {
  return compose(transform, levelTransform(image, level, image.roles[cut.horizontal], image.roles[cut.vertical]));
}

/** The coarsest usable level that is fine enough; failing that, the finest usable one. -1 if there is none. */
export function chooseLevel(placed: Placed, cut: Cut, devicePixel: number): number {
  const { pyramid } = placed;
  const { levels, roles } = pyramid.image;
  const finest = pixelsToScene(placed, 0, cut);
  // An axis that a level does not reduce, such as a coarse z, never speaks against that level.
  const fits = (level: number, axis: number, pixel: number) =>
    axis < 0 ||
    Math.abs(levels[level]!.scale[axis]! / levels[0]!.scale[axis]!) <=
      Math.max(1, (COARSEST_PIXEL * devicePixel) / Math.abs(pixel)) * (1 + 1e-9);
  let fallback = -1;
  for (let level = levels.length - 1; level >= 0; level--) {
    if (!pyramid.isUsable(level)) continue;
    if (fits(level, roles[cut.horizontal], finest.sx) && fits(level, roles[cut.vertical], finest.sy)) return level;
    fallback = level;
  }
  return fallback;
}

/** The level that a mosaic with pixels of this size is made from. Stored overviews rest on this rule. */
export function levelToStitch(placed: Placed, mosaicPixel: number): number {
  return chooseLevel(placed, TOP_VIEW, mosaicPixel / COARSEST_PIXEL);
}

export function sliceOf(pyramid: Pyramid, level: number, cut: Cut, step = 1): Slice | undefined {
  const array = pyramid.array(level);
  const section = array && sectionOf(pyramid, level, array.shape, pyramid.recut?.(cut) ?? cut);
  if (!array || !section) return undefined;
  const { horizontal, vertical, index, range } = section;
  const tiling = (axis: number) => new AxisTiling(array.shape[axis] ?? 1, array.chunkShape[axis] ?? 1, step);
  const projected = range ? `${range.axis}${range.mode}${range.to}` : "";
  const key = `${pyramid.image.levels[level]!.path}|${array.signature}|${horizontal},${vertical}|${index}|${projected}|${step}|${pyramid.channels ?? ""}`;
  return {
    pyramid,
    level,
    path: pyramid.levelPath(level),
    channels: pyramid.channels,
    array,
    horizontal,
    vertical,
    index,
    range,
    key,
    columns: tiling(horizontal),
    rows: tiling(vertical),
  };
}

const NO_TILES: TileRange = { x0: 0, y0: 0, x1: 0, y1: 0 };

export function aim(
  placed: Placed,
  cut: Cut,
  region: Rect,
  devicePixel: number,
  thin: boolean,
  level = chooseLevel(placed, cut, devicePixel),
): Target {
  const transform = pixelsToScene(placed, Math.max(0, level), cut);
  const spare = (COARSEST_PIXEL * devicePixel) / Math.max(Math.abs(transform.sx), Math.abs(transform.sy));
  const slice =
    level < 0
      ? undefined
      : sliceOf(placed.pyramid, level, cut, thin && spare >= 2 ? 2 ** Math.floor(Math.log2(spare)) : 1);
  const seen = slice && intersect(placed.rect, region);
  if (!slice || !seen) return { placed, level, slice, transform, range: NO_TILES };
  const pixels = mapRect(invert(transform), seen);
  const [[x0, x1], [y0, y1]] = [slice.columns.between(pixels.x0, pixels.x1), slice.rows.between(pixels.y0, pixels.y1)];
  return { placed, level, slice, transform, range: { x0, y0, x1, y1 } };
}

/** The channels of `wanted` that a slice has. */
export function channelsIn({ pyramid, array, channels }: Slice, wanted: number[]): number[] {
  const count = array.shape[pyramid.image.roles.channel] ?? 1;
  if (channels) {
    const held = new Set(channels.slice(0, count));
    return wanted.filter((channel) => held.has(channel));
  }
  return wanted.length > 0 && wanted.at(-1)! >= count ? wanted.filter((channel) => channel < count) : wanted;
}

/** The samples of one channel of a range, as they go to the GPU. */
export function bytesIn({ columns, rows, array }: Slice, { x0, y0, x1, y1 }: TileRange): number {
  if (x0 >= x1 || y0 >= y1) return 0;
  const pixels = (columns.end(x1 - 1) - columns.start(x0)) * (rows.end(y1 - 1) - rows.start(y0));
  return (pixels / columns.step ** 2) * byteWidth(array.dtype);
}
