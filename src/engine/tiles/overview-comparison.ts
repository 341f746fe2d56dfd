// Holds an overview to the pixels of its fields. Only the level that it was made from can set it aside, since that
// alone must give its pixels exactly. Another level either agrees closely, or has that one read.

import { warning } from "../../base/problem";
import { intersect, mapRect, type PixelRect } from "../../model/geometry";
import { channelCount } from "../../model/image";
import { type PlaneRequest, TOP_VIEW } from "../../model/plane-request";
import type { StitchedField } from "../scene/overview-patches";
import type { Pyramid } from "../scene/pyramid";
import { spread } from "../scene/well-group";
import { chunkBytes, type LevelRef } from "./chunk-loader";
import { type ComparisonSource, levelOf, matchPart, planeAt, type StitchedPlane } from "./mosaic-part";
import { type SampleSource, spreadTiles } from "./sampling";
import { channelsIn, type LevelPlane, levelPlaneOf, levelToStitch } from "./target";
import { addressOf, pixelsOfChunk } from "./tile-pixels";
import { AxisTiling } from "./tiling";
import { unfilledLevelsOf } from "./unfilled-levels";

export type { ComparisonSource };

/** Tiles read when a mosaic is first shown: one for each channel, within these limits. */
const PROBES = { least: 3, most: 6, bytes: 8 * 2 ** 20 };
/** Fewer mosaic pixels than this may agree by chance. */
const ENOUGH_TO_AGREE = 9;
/** Levels contradict each other where this much of the mosaic lies outside the finer one's values. */
const CONTRADICTION = { pixels: 12, share: 0.05 };

/** Compares a rectangle of a field's plane, and sets the overview aside if it differs. */
export async function compareTile(
  source: ComparisonSource,
  levelPlane: LevelPlane,
  channel: number,
  rect: PixelRect,
): Promise<void> {
  const { pyramid } = levelPlane;
  const { context, image } = pyramid;
  const field = asStitched(pyramid);
  if (!field || levelPlane.horizontal !== image.roles.x || levelPlane.vertical !== image.roles.y) return;
  const { index, coords } = addressOf(levelPlane, channel, rect.x0, rect.y0);
  const plane = planeAt(field, levelPlane, index);
  const stitched = levelOf(pyramid, field.level);
  if (!plane || !stitched) return;

  const match = await matchPart(source, plane, stitched, levelPlane, rect);
  const isStitched = stitched.path === levelPlane.path;
  if (!isStitched && match && match.compared >= ENOUGH_TO_AGREE && match.distant === 0) return;
  const differs = isStitched ? Boolean(match?.unequal) : await differsAt(source, plane, stitched, levelPlane, rect);
  if (differs && context.indexed && (await differsWhereFilled(source, plane, stitched, levelPlane, rect))) {
    source.signal.throwIfAborted();
    context.indexed?.setOverviewAside(`the picture in ${pyramid.path}`);
  }
  if (differs || !match || !holdsSamePlanes(levelPlane, stitched)) return;
  if (match.unexplained < Math.max(CONTRADICTION.pixels, CONTRADICTION.share * match.surrounded)) return;
  // A store that was copied without its finest level has a notice of its own.
  if ((await source.chunk(levelPlane, coords)).absent) return;
  source.signal.throwIfAborted();
  const message = `Level "${levelPlane.path}" shows another picture than "${stitched.path}", from which the overview was made, so the plate may look out of date when zoomed out. Write the lower resolutions again, then run "zarrscope index".`;
  context.reportOnce(warning("levels_differ", pyramid.path, message));
}

/** Compares a few fields spread over the plate, since a view of the mosaic alone loads none. */
export async function probeMosaic(
  source: ComparisonSource,
  mosaic: Pyramid,
  plane: PlaneRequest,
  channels: number[],
): Promise<void> {
  const { indexed } = mosaic.context;
  const samples = (await indexed?.samples(mosaic.acquisition)) ?? [];
  const levelPlanes = samples.flatMap((field) => stitchedLevelPlane(field, { ...plane, projection: null }) ?? []);
  const [first] = levelPlanes;
  const shown = first ? channelsIn(first, channels) : [];
  if (!first || shown.length === 0) return;
  const affordable = Math.max(1, Math.floor(PROBES.bytes / chunkBytes(first.array)));
  const count = Math.min(Math.max(PROBES.least, shown.length), PROBES.most, affordable);
  const chosen = spread(levelPlanes, count);
  const probes = Array.from({ length: count }, (_, i) => {
    const levelPlane = chosen[i % chosen.length]!;
    return compareTile(source, levelPlane, shown[i % shown.length]!, spreadTiles(levelPlane, 1)[0]!);
  });
  await Promise.allSettled(probes);
}

/** Compares a tile of each channel of a field, at the level that was stitched or at the finest. */
export async function compareField(source: ComparisonSource, field: Pyramid, level: "stitched" | "finest") {
  const mosaic = asStitched(field)?.mosaic;
  if (!mosaic) return;
  const middles = mosaic.image.axes.map(({ name }, i) => [
    name,
    (mosaic.starts?.[name] ?? 0) + (mosaic.shape[i]! >> 1),
  ]);
  const plane = { ...TOP_VIEW, position: Object.fromEntries(middles) };
  const levelPlane = level === "finest" ? levelPlaneOf(field, 0, plane) : stitchedLevelPlane(field, plane);
  for (let channel = 0; levelPlane && channel < channelCount(field.image, levelPlane.array.shape); channel++)
    await compareTile(source, levelPlane, channel, spreadTiles(levelPlane, 1)[0]!);
}

function stitchedLevelPlane(field: Pyramid, plane: PlaneRequest): LevelPlane | undefined {
  const found = asStitched(field);
  return found && levelPlaneOf(field, found.level, plane);
}

/** A field's place and the level that was stitched. That level can be told only if the levels are as they were then. */
function asStitched(field: Pyramid): (StitchedField & { level: number }) | undefined {
  const { context, image, presumption } = field;
  const hasFailed = image.levels.some((_, level) => field.hasFailed(level));
  if (!presumption.recorded || context.asStored.levels || hasFailed) return undefined;
  const found = context.indexed?.stitchedField(field);
  return found && { ...found, level: levelToStitch(found.placed, found.mosaic.image.levels[0]!.scale.at(-1)!) };
}

/** Whether the mosaic differs from level `stitched`, in the tiles under a rectangle of another level. */
async function differsAt(
  source: ComparisonSource,
  plane: StitchedPlane,
  stitched: LevelRef,
  seen: LevelRef,
  rect: PixelRect,
): Promise<boolean> {
  const { x, y } = seen.pyramid.image.roles;
  const { shape, chunkShape } = stitched.array;
  const ratio = (axis: number) => shape[axis]! / seen.array.shape[axis]!;
  const under = mapRect({ sx: ratio(x), sy: ratio(y), tx: 0, ty: 0 }, rect);
  const columns = new AxisTiling(shape[x]!, chunkShape[x]!, 1);
  const rows = new AxisTiling(shape[y]!, chunkShape[y]!, 1);
  const [left, right] = columns.between(under.x0, under.x1);
  const [top, bottom] = rows.between(under.y0, under.y1);
  const tiles = {
    x0: columns.start(left),
    y0: rows.start(top),
    x1: columns.end(right - 1),
    y1: rows.end(bottom - 1),
  };
  const part = intersect(tiles, { x0: 0, y0: 0, x1: shape[x]!, y1: shape[y]! });
  return Boolean(part && (await matchPart(source, plane, stitched, stitched, part))?.unequal);
}

/** The indexer passes over levels that were never filled, so the mosaic may be of a finer level than it seems. */
async function differsWhereFilled(
  source: ComparisonSource,
  plane: StitchedPlane,
  stitched: LevelRef,
  seen: LevelRef,
  rect: PixelRect,
): Promise<boolean> {
  const { pyramid } = stitched;
  const samples: SampleSource = {
    schedule: (task) => task(source.signal),
    async read(levelPlane, channel, tile) {
      const { coords, within } = addressOf(levelPlane, channel, tile.x0, tile.y0);
      return pixelsOfChunk(levelPlane, tile, await source.chunk(levelPlane, coords), within);
    },
  };
  const unfilled = await unfilledLevelsOf(samples, pyramid, TOP_VIEW);
  if (!unfilled.includes(stitched.level)) return true;
  const filled = pyramid.image.levels.findLastIndex(
    (_, level) => level < stitched.level && pyramid.isUsable(level) && !unfilled.includes(level),
  );
  const level = levelOf(pyramid, filled);
  return level !== undefined && differsAt(source, plane, level, seen, rect);
}

/** Levels that are reduced along z as well have no plane in common. */
function holdsSamePlanes(finer: LevelRef, coarser: LevelRef): boolean {
  const { x, y } = finer.pyramid.image.roles;
  const alike = (size: number, axis: number) => axis === x || axis === y || size === coarser.array.shape[axis];
  return finer.level < coarser.level && finer.array.dtype === coarser.array.dtype && finer.array.shape.every(alike);
}
