import type { Cut } from "../model/cut";
import { samplesOf } from "../model/dtype";
import { intersect, invert, mapRect, type Rect } from "../model/geometry";
import { type Distribution, distributionOf } from "../model/histogram";
import { isCancellation } from "../model/problem";
import type { Pyramid } from "../scene/pyramid";
import type { Loader } from "./loader";
import type { PlannedView } from "./plan";
import { channelsIn, regionOf, type Slice, sliceOf } from "./target";
import { addressOf, cutPixels, loadPixels, type Pixels } from "./tile-pixels";
import { tileRect } from "./tile-store";

const SAMPLES = 65_536;
/** A level smaller than this has averaged the bright structures away. */
const ENOUGH_PIXELS = 160 ** 2;
const MOST_TILES = 9;
const MOST_VIEW_TILES = 256;

function take({ data, width, height, rowStride }: Pixels, most: number, into: number[]): void {
  const values = samplesOf(data);
  const step = Math.max(1, Math.round(Math.sqrt((width * height) / most)));
  for (let y = 0; y < height; y += step)
    for (let x = y % step; x < width; x += step) into.push(Number(values[y * rowStride + x]));
}

/** Up to `most` tiles, spread over the slice. */
function spreadTiles(slice: Slice, most: number): Rect[] {
  const along = (count: number) => {
    const taken = Math.min(count, Math.floor(Math.sqrt(most)));
    return Array.from({ length: taken }, (_, i) => Math.floor(((i + 0.5) * count) / taken));
  };
  return along(slice.rows.count).flatMap((row) =>
    along(slice.columns.count).map((column) => tileRect({ slice, channel: 0, column, row })),
  );
}

function levelToSample({ image: { levels, roles }, shape }: Pyramid, pixels: number): number {
  const along = (level: number, axis: number) =>
    axis < 0 ? 1 : (shape[axis]! * levels[0]!.scale[axis]!) / levels[level]!.scale[axis]!;
  return Math.max(
    0,
    levels.findLastIndex((_, level) => Math.abs(along(level, roles.x) * along(level, roles.y)) >= pixels),
  );
}

/** A channel's values across some images and planes, from coarse levels. What cannot be read is left out. */
export async function sampleImages(
  loader: Loader,
  pyramids: Pyramid[],
  cuts: Cut[],
  channel: number,
): Promise<Distribution> {
  const values: number[] = [];
  const mostTiles = Math.max(1, MOST_TILES / pyramids.length);
  const sample = async (pyramid: Pyramid, cut: Cut) => {
    const level = levelToSample(pyramid, ENOUGH_PIXELS / pyramids.length);
    const hint = pyramid.array(level) ? undefined : pyramid.hintJob(level);
    if (hint) await loader.schedule(hint.run);
    const slice = sliceOf(pyramid, level, cut);
    const rects = slice && channelsIn(slice, [channel]).length > 0 ? spreadTiles(slice, mostTiles) : [];
    const loading = rects.map((rect) =>
      loader.schedule((signal) => loadPixels(loader.chunks, slice!, channel, rect, signal)),
    );
    for (const result of await Promise.allSettled(loading)) {
      if (result.status === "rejected" && isCancellation(result.reason)) throw result.reason;
      if (result.status === "fulfilled")
        take(result.value, SAMPLES / (pyramids.length * cuts.length * rects.length), values);
    }
  };
  await Promise.all(pyramids.flatMap((pyramid) => cuts.map((cut) => sample(pyramid, cut))));
  return distributionOf(values);
}

/** A channel's values in what a view shows. Plain planes come from chunks in memory, at no request. */
export async function sampleView(
  loader: Loader,
  { view, groups }: PlannedView,
  channel: number,
): Promise<Distribution> {
  const parts: { slice: Slice; rect: Rect }[] = [];
  for (const { placed, slice, range, transform } of groups.flatMap(({ targets }) => targets)) {
    const seen = slice && channelsIn(slice, [channel]).length > 0 && intersect(placed.rect, regionOf(view));
    if (!slice || !seen) continue;
    const { x0, y0, x1, y1 } = mapRect(invert(transform), seen);
    const pixels = { x0: Math.floor(x0), y0: Math.floor(y0), x1: Math.ceil(x1), y1: Math.ceil(y1) };
    for (let row = range.y0; row < range.y1; row++) {
      for (let column = range.x0; column < range.x1; column++) {
        const rect = intersect(tileRect({ slice, channel, column, row }), pixels);
        if (rect) parts.push({ slice, rect });
      }
    }
  }
  const most = view.showing.cut.projection ? MOST_TILES : MOST_VIEW_TILES;
  const chosen = parts.filter((_, i) => i % Math.ceil(parts.length / most) === 0);
  const area = (rect: Rect) => (rect.x1 - rect.x0) * (rect.y1 - rect.y0);
  const total = chosen.reduce((sum, { rect }) => sum + area(rect), 0);
  const values: number[] = [];
  for (const { slice, rect } of chosen) {
    const { coords, within } = addressOf(slice, channel, rect.x0, rect.y0);
    const chunk = loader.chunks.cached(slice, coords);
    if (!chunk) continue;
    const pixels = slice.range
      ? await loader.schedule((signal) => loadPixels(loader.chunks, slice, channel, rect, signal))
      : cutPixels(slice, rect, chunk, within);
    take(pixels, (SAMPLES * area(rect)) / total, values);
  }
  return distributionOf(values);
}
