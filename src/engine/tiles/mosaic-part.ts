// Reads a part of a field and the pixels that a mosaic holds for it, and has them matched.
import { chunksOf, readBox } from "../../model/block";
import { clamp, compose, heightOf, intersect, invert, mapRect, type Rect, widthOf } from "../../model/geometry";
import { type Chunk, indexInLevel, levelTransform, stridesOf } from "../../model/image";
import type { MosaicComparison, MosaicMatch } from "../../model/mosaic-match";
import { TOP_VIEW } from "../../model/plane-request";
import type { StitchedField } from "../scene/overview-patches";
import type { Pyramid } from "../scene/pyramid";
import type { LevelRef } from "./chunk-loader";
import { pixelsToScene } from "./target";

/** What comparing needs, so that the viewer and the validator can each bring their own. */
export interface ComparisonSource {
  signal: AbortSignal;
  chunk(level: LevelRef, coords: number[]): Promise<Chunk>;
  /** Whether the chunk costs no request. */
  isAtHand(level: LevelRef, coords: number[]): boolean;
  match(comparison: MosaicComparison): Promise<MosaicMatch>;
}

/** One plane and channel of a field that a mosaic holds. */
export interface StitchedPlane extends StitchedField {
  /** On the mosaic's axes before y and x. */
  plane: number[];
}

/** Mosaic pixels across a part: enough to use a level that is at hand, and worth asking for if none is. */
const SIDE = { atHand: 4, wanted: 8 };
/** Of a larger part only the middle is compared, since it is copied on the page's thread. */
const LONGEST_SIDE = 1024;

export function levelOf(pyramid: Pyramid, level: number): LevelRef | undefined {
  const array = pyramid.array(level);
  return array && { pyramid, level, path: pyramid.levelPath(level), array };
}

/** The index in a field's level that the indexer takes for index `n` on an axis of the mosaic. */
function sourceIndex({ pyramid: { image }, level, array }: LevelRef, axis: number, mosaic: Pyramid, n: number): number {
  const start = mosaic.starts?.[image.axes[axis]!.name] ?? 0;
  return clamp(indexInLevel(image, level, axis, start + n), 0, array.shape[axis]! - 1);
}

/** The field's axis for each of the mosaic's before y and x. */
function outerAxes(field: Pyramid, mosaic: Pyramid): number[] {
  return mosaic.image.axes.slice(0, -2).map(({ name }) => field.image.axes.findIndex((axis) => axis.name === name));
}

/** The mosaic's plane for an index into a level of the field. Undefined where the mosaic does not hold it. */
export function planeAt(field: StitchedField, level: LevelRef, index: number[]): StitchedPlane | undefined {
  const { mosaic } = field;
  const plane = outerAxes(level.pyramid, mosaic).map((axis, i) => {
    for (let n = 0; axis >= 0 && n < mosaic.shape[i]!; n++)
      if (sourceIndex(level, axis, mosaic, n) === index[axis]) return n;
    return -1;
  });
  return plane.includes(-1) ? undefined : { ...field, plane };
}

/** Matches `rect` of a level with the mosaic, which was made from level `stitched`. Undefined if it is too small. */
export async function matchPart(
  source: ComparisonSource,
  { mosaic, placed, above, plane }: StitchedPlane,
  stitched: LevelRef,
  level: LevelRef,
  rect: Rect,
): Promise<MosaicMatch | undefined> {
  const { roles, levels } = placed.pyramid.image;
  const part = middleOf(rect);
  const toMosaic = invert(levelTransform(mosaic.image, 0, mosaic.image.roles.x, mosaic.image.roles.y));
  const { sx, sy, tx, ty } = compose(toMosaic, pixelsToScene(placed, stitched.level, TOP_VIEW));
  // Levels are taken to start at one corner, as they do whether or not their translations say so.
  const factorOf = (axis: number) => levels[stitched.level]!.scale[axis]! / levels[level.level]!.scale[axis]!;
  const covered = mapRect({ sx: sx / factorOf(roles.x), sy: sy / factorOf(roles.y), tx, ty }, part);
  const inside = intersect(covered, mapRect(toMosaic, placed.rect));
  const box = inside && chooseBox(source, mosaic, plane, inside);
  if (!box) return undefined;

  const from = level.array.shape.map(() => 0);
  for (const [i, axis] of outerAxes(placed.pyramid, mosaic).entries())
    from[axis] = sourceIndex(level, axis, mosaic, plane[i]!);
  from[roles.x] = part.x0;
  from[roles.y] = part.y0;
  const shape = from.map((_, axis) => (axis === roles.x ? widthOf(part) : axis === roles.y ? heightOf(part) : 1));
  const to = from.map((start, axis) => start + shape[axis]!);
  const [own, held] = await Promise.all([
    readBox(level.array, from, to, (coords) => source.chunk(level, coords)),
    readBox(box.level.array, box.from, box.to, (coords) => source.chunk(box.level, coords)),
  ]);
  const along = (axis: number, scale: number, offset: number) => ({
    scale,
    offset,
    size: stitched.array.shape[axis]!,
    factor: factorOf(axis),
    start: from[axis]!,
    length: shape[axis]!,
    stride: stridesOf(shape)[axis]!,
  });
  return source.match({
    dtype: box.level.array.dtype,
    part: own,
    x: along(roles.x, sx, tx),
    y: along(roles.y, sy, ty),
    mosaic: held,
    mosaicLevel: box.level.level,
    region: box.region,
    hidden: above.map((upper) => mapRect(toMosaic, upper)),
  });
}

function middleOf(rect: Rect): Rect {
  const x0 = rect.x0 + Math.max(0, (widthOf(rect) - LONGEST_SIDE) >> 1);
  const y0 = rect.y0 + Math.max(0, (heightOf(rect) - LONGEST_SIDE) >> 1);
  return { x0, y0, x1: Math.min(rect.x1, x0 + LONGEST_SIDE), y1: Math.min(rect.y1, y0 + LONGEST_SIDE) };
}

/** The pixels wholly within `inside`, of the finest level at hand or else of the coarsest that shows enough. */
function chooseBox(source: ComparisonSource, mosaic: Pyramid, plane: number[], inside: Rect) {
  const boxes = mosaic.image.levels.flatMap((_, number) => {
    const level = levelOf(mosaic, number)!;
    const first = (edge: number) => Math.max(0, Math.ceil(edge / 2 ** number - 1e-9));
    const end = (edge: number, axis: number) =>
      Math.min(level.array.shape.at(axis)!, Math.floor(edge / 2 ** number + 1e-9));
    const region = { x0: first(inside.x0), y0: first(inside.y0), x1: end(inside.x1, -1), y1: end(inside.y1, -2) };
    const side = Math.min(widthOf(region), heightOf(region));
    const from = [...plane, region.y0, region.x0];
    const to = [...plane.map((index) => index + 1), region.y1, region.x1];
    return side > 0 ? { level, region, side, from, to } : [];
  });
  const atHand = boxes.find(
    ({ level, side, from, to }) =>
      side >= SIDE.atHand && chunksOf(level.array, from, to).every((coords) => source.isAtHand(level, coords)),
  );
  return atHand ?? boxes.findLast(({ side }) => side >= SIDE.wanted) ?? boxes[0];
}
