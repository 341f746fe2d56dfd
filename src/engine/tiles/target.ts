// Which tiles a view needs of an image. Everything here is pure.
import { type Camera, type Size, visibleRect } from "../../model/camera";
import { byteWidth } from "../../model/dtype";
import { compose, intersect, invert, mapRect, type Rect, type Transform, type WorldRect } from "../../model/geometry";
import { levelTransform } from "../../model/image";
import { type PlaneIndices, type PlaneRequest, planeIndicesOf, TOP_VIEW } from "../../model/plane-request";
import type { Pyramid } from "../scene/pyramid";
import { COARSEST_PIXEL, type PlacedImage, type Scene, type SceneRequest } from "../scene/scene";
import type { LevelRef } from "./chunk-loader";
import { AxisTiling } from "./tiling";

/** One source in one pane. */
export interface SceneView {
  scene: Pick<Scene, "select" | "leastPixel" | "crowding"> & Partial<Pick<Scene, "bounds">>;
  request: SceneRequest;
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
export interface LevelPlane extends LevelRef, PlaneIndices {
  /** Equal, within an image, for planes with the same tiles. */
  key: string;
  /** The image's `channels` as they were when planned; confirming a field may change them. */
  channels: number[] | undefined;
  columns: AxisTiling;
  rows: AxisTiling;
}

/** Tile numbers; the ends are excluded. */
export type TileRange = Rect;

export interface TileTarget {
  placed: PlacedImage;
  level: number;
  /** Undefined while the level's array is unknown, or where the plane misses the image. */
  levelPlane: LevelPlane | undefined;
  /** From the level's pixels to the scene. */
  transform: Transform;
  range: TileRange;
}

export const visibleRectOf = (view: SceneView) => visibleRect(view.camera, view.size);

export function devicePixelOf(view: SceneView, detail: Detail): number {
  const least = view.fullDetail ? 0 : view.scene.leastPixel?.(view.request, visibleRectOf(view), view.channels.length);
  return Math.max(view.camera.scale / view.pixelRatio, least ?? 0) * detail.coarsen;
}

export function pixelsToScene(
  { pyramid: { image }, transform }: PlacedImage,
  level: number,
  plane: PlaneRequest,
): Transform {
  return compose(transform, levelTransform(image, level, image.roles[plane.horizontal], image.roles[plane.vertical]));
}

/** The coarsest usable level that is fine enough; failing that, the finest usable one. -1 if there is none. */
export function chooseLevel(placed: PlacedImage, plane: PlaneRequest, devicePixel: number): number {
  const { pyramid } = placed;
  const { levels, roles } = pyramid.image;
  const finest = pixelsToScene(placed, 0, plane);
  // An axis that a level does not reduce, such as a coarse z, never speaks against that level.
  const fits = (level: number, axis: number, pixel: number) =>
    axis < 0 ||
    Math.abs(levels[level]!.scale[axis]! / levels[0]!.scale[axis]!) <=
      Math.max(1, (COARSEST_PIXEL * devicePixel) / Math.abs(pixel)) * (1 + 1e-9);
  let fallback = -1;
  for (let level = levels.length - 1; level >= 0; level--) {
    if (!pyramid.isUsable(level)) continue;
    if (fits(level, roles[plane.horizontal], finest.sx) && fits(level, roles[plane.vertical], finest.sy)) return level;
    fallback = level;
  }
  return fallback;
}

/** The level that a mosaic with pixels of this size is made from. Stored overviews rest on this rule. */
export function levelToStitch(placed: PlacedImage, mosaicPixel: number): number {
  return chooseLevel(placed, TOP_VIEW, mosaicPixel / COARSEST_PIXEL);
}

export function levelPlaneOf(pyramid: Pyramid, level: number, plane: PlaneRequest, step = 1): LevelPlane | undefined {
  const array = pyramid.array(level);
  const indices = array && planeIndicesOf(pyramid, level, array.shape, pyramid.mapPlane?.(plane) ?? plane);
  if (!array || !indices) return undefined;
  const { horizontal, vertical, index, range } = indices;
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

export function tileTargetOf(
  placed: PlacedImage,
  plane: PlaneRequest,
  region: WorldRect,
  devicePixel: number,
  thin: boolean,
  level = chooseLevel(placed, plane, devicePixel),
): TileTarget {
  const transform = pixelsToScene(placed, Math.max(0, level), plane);
  const spare = (COARSEST_PIXEL * devicePixel) / Math.max(Math.abs(transform.sx), Math.abs(transform.sy));
  const levelPlane =
    level < 0
      ? undefined
      : levelPlaneOf(placed.pyramid, level, plane, thin && spare >= 2 ? 2 ** Math.floor(Math.log2(spare)) : 1);
  const seen = levelPlane && intersect(placed.rect, region);
  if (!levelPlane || !seen) return { placed, level, levelPlane, transform, range: NO_TILES };
  const pixels = mapRect(invert(transform), seen);
  const [[x0, x1], [y0, y1]] = [
    levelPlane.columns.between(pixels.x0, pixels.x1),
    levelPlane.rows.between(pixels.y0, pixels.y1),
  ];
  return { placed, level, levelPlane, transform, range: { x0, y0, x1, y1 } };
}

/** The channels of `wanted` that a plane has. */
export function channelsIn({ pyramid, array, channels }: LevelPlane, wanted: number[]): number[] {
  const count = array.shape[pyramid.image.roles.channel] ?? 1;
  if (channels) {
    const held = new Set(channels.slice(0, count));
    return wanted.filter((channel) => held.has(channel));
  }
  return wanted.length > 0 && wanted.at(-1)! >= count ? wanted.filter((channel) => channel < count) : wanted;
}

/** The samples of one channel of a range, as they go to the GPU. */
export function bytesIn({ columns, rows, array }: LevelPlane, { x0, y0, x1, y1 }: TileRange): number {
  if (x0 >= x1 || y0 >= y1) return 0;
  const pixels = (columns.end(x1 - 1) - columns.start(x0)) * (rows.end(y1 - 1) - rows.start(y0));
  return (pixels / columns.step ** 2) * byteWidth(array.dtype);
}
