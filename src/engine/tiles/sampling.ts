import type { Schedule } from "../../base/job";
import { isCancellation } from "../../base/problem";
import { isUnwritten } from "../../model/block";
import { areaOf, intersect, invert, mapRect, type PixelRect } from "../../model/geometry";
import { type Distribution, distributionOf, quantile, withoutPadding } from "../../model/histogram";
import type { PlaneRequest } from "../../model/plane-request";
import type { Pyramid } from "../scene/pyramid";
import { loadPixels } from "./load-pixels";
import type { Loader } from "./loader";
import type { PlannedView } from "./plan";
import { channelsIn, type LevelPlane, levelPlaneOf, type TileRange, visibleRectOf } from "./target";
import { addressOf, type PixelReader, type Pixels, pixelsOfChunk } from "./tile-pixels";
import { tileRect } from "./tile-store";

export const SAMPLES = 65_536;
/** A level smaller than this has averaged the bright structures away. */
const ENOUGH_PIXELS = 160 ** 2;
const MOST_TILES = 9;
const MOST_VIEW_TILES = 256;
/** With fewer written pixels than this on a tile's grid of samples, the others are sought out. */
const FEW_WRITTEN = 32;
/** Noise reaches about three times as far from its median as neighbours differ. Anything with a shape reaches further. */
const NOISE_REACH = 6;
/** As a share of the median. A camera's offset is there to keep its noise clear of 0. */
const NARROW_SPREAD = 1;

/** Gathers a channel's values from tiles. */
export class ValueSample {
  /** Whether any tile held more than unwritten pixels. */
  hasData = false;
  /** Whether any tile held more than one value. */
  hasStructure = false;
  tiles = 0;
  readonly #values: number[] = [];
  readonly #fills = new Set([0]);
  /** Between some of the pixels and their neighbours. */
  readonly #differences: number[] = [];
  #distribution: Distribution | undefined;

  /** Takes about `most` pixels. */
  add(pixels: Pixels, levelPlane: LevelPlane, most: number): void {
    const { data, width, height, rowStride } = pixels;
    const fill = Number(levelPlane.array.fill);
    this.#fills.add(fill);
    const step = Math.max(1, Math.round(Math.sqrt((width * height) / most)));
    const first = this.#values.length;
    let written = 0;
    for (let y = 0; y < height; y += step) {
      for (let x = y % step; x < width; x += step) {
        const value = Number(data[y * rowStride + x]);
        this.#values.push(value);
        if (isUnwritten(value, fill)) continue;
        if (written++ % 8 === 0 && x + 1 < width)
          this.#differences.push(Math.abs(Number(data[y * rowStride + x + 1]) - value));
      }
    }
    for (let y = 0; y < height && step > 1 && written < FEW_WRITTEN; y++) {
      for (let x = 0; x < width; x++) {
        const value = Number(data[y * rowStride + x]);
        if (isUnwritten(value, fill)) continue;
        this.#values.push(value);
        written++;
      }
    }
    this.hasData ||= written > 0;
    this.hasStructure ||= this.#values.slice(first).some((value, _, own) => value !== own[0]);
    this.tiles++;
    this.#distribution = undefined;
  }

  /** Whether it holds only a camera's noise around its offset, as a negative control or an empty well does. */
  get isBackground(): boolean {
    const values = this.distribution();
    if (!this.hasData || !this.hasStructure || this.#differences.length === 0) return false;
    const [low, middle, high] = [0.001, 0.5, 0.999].map((share) => quantile(values, share)) as [number, number, number];
    const noise = quantile(distributionOf(this.#differences), 0.5);
    return high - low <= NARROW_SPREAD * middle && Math.max(high - middle, middle - low) <= NOISE_REACH * noise;
  }

  /** Whether it holds something to set a window by. */
  get hasSignal(): boolean {
    return this.hasData && !this.isBackground;
  }

  distribution(): Distribution {
    this.#distribution ??= withoutPadding(distributionOf(this.#values), [...this.#fills]);
    return this.#distribution;
  }
}

/** What sampling needs, so that the viewer and the validator can each bring their own. */
export interface SampleSource {
  schedule: Schedule;
  read: PixelReader;
}

/** Up to `most` tiles, spread over a range of a plane. */
export function spreadTiles(levelPlane: LevelPlane, most: number, range?: TileRange): PixelRect[] {
  const { x0, y0, x1, y1 } = range ?? { x0: 0, y0: 0, x1: levelPlane.columns.count, y1: levelPlane.rows.count };
  const along = (start: number, end: number, wanted: number) => {
    const taken = Math.min(end - start, Math.floor(wanted));
    return Array.from({ length: taken }, (_, i) => start + Math.floor(((i + 0.5) * (end - start)) / taken));
  };
  // A strip has few tiles across, and takes more along its length.
  const rows = along(y0, y1, Math.max(Math.sqrt(most), most / (x1 - x0)));
  const columns = along(x0, x1, most / rows.length);
  return rows.flatMap((row) => columns.map((column) => tileRect({ levelPlane, channel: 0, column, row })));
}

/** The coarsest usable level that still shows what is bright, where `images` share the work. */
export function levelToSample(pyramid: Pyramid, images: number): number {
  const { levels, roles } = pyramid.image;
  const along = (level: number, axis: number) =>
    axis < 0 ? 1 : (pyramid.shape[axis]! * levels[0]!.scale[axis]!) / levels[level]!.scale[axis]!;
  const usable = [...levels.keys()].filter((level) => pyramid.isUsable(level));
  const isLarge = (level: number) => Math.abs(along(level, roles.x) * along(level, roles.y)) >= ENOUGH_PIXELS / images;
  return usable.findLast(isLarge) ?? usable[0] ?? 0;
}

export const tilesToSample = (images: number) => Math.max(1, MOST_TILES / images);

/** The plane of a level, once its array is known or presumed. Undefined if it lacks the plane or the channel. */
export async function levelPlaneToSample(
  { schedule }: SampleSource,
  pyramid: Pyramid,
  level: number,
  plane: PlaneRequest,
  channel: number,
): Promise<LevelPlane | undefined> {
  const hint = pyramid.array(level) ? undefined : pyramid.hintJob(level);
  if (hint) await schedule(hint.run);
  const levelPlane = levelPlaneOf(pyramid, level, plane);
  return levelPlane && channelsIn(levelPlane, [channel]).length > 0 ? levelPlane : undefined;
}

/** The tiles that can be read. A fault is reported when a view needs the tile. */
export async function readTiles(source: SampleSource, levelPlane: LevelPlane, channel: number, rects: PixelRect[]) {
  const results = await Promise.allSettled(rects.map((rect) => source.read(levelPlane, channel, rect)));
  return results.flatMap((result, i) => {
    if (result.status === "fulfilled") return { rect: rects[i]!, pixels: result.value };
    if (isCancellation(result.reason)) throw result.reason;
    return [];
  });
}

/** A channel's values across some images and planes, from coarse levels. */
export async function sampleImages(
  source: SampleSource,
  pyramids: Pyramid[],
  planes: PlaneRequest[],
  channel: number,
): Promise<ValueSample> {
  const sample = new ValueSample();
  const take = async (pyramid: Pyramid, plane: PlaneRequest) => {
    const level = levelToSample(pyramid, pyramids.length);
    const levelPlane = await levelPlaneToSample(source, pyramid, level, plane, channel);
    if (!levelPlane) return;
    const rects = spreadTiles(levelPlane, tilesToSample(pyramids.length));
    for (const { pixels } of await readTiles(source, levelPlane, channel, rects))
      sample.add(pixels, levelPlane, SAMPLES / (pyramids.length * planes.length * rects.length));
  };
  await Promise.all(pyramids.flatMap((pyramid) => planes.map((plane) => take(pyramid, plane))));
  return sample;
}

/** A channel's values in what a view shows. Plain planes come from chunks in memory, at no request. */
export async function sampleView(
  loader: Loader,
  { view, groups }: PlannedView,
  channel: number,
): Promise<Distribution> {
  const parts: { levelPlane: LevelPlane; rect: PixelRect }[] = [];
  for (const { placed, levelPlane, range, transform } of groups.flatMap(({ targets }) => targets)) {
    const seen =
      levelPlane && channelsIn(levelPlane, [channel]).length > 0 && intersect(placed.rect, visibleRectOf(view));
    if (!levelPlane || !seen) continue;
    const { x0, y0, x1, y1 } = mapRect(invert(transform), seen);
    const pixels = { x0: Math.floor(x0), y0: Math.floor(y0), x1: Math.ceil(x1), y1: Math.ceil(y1) };
    for (let row = range.y0; row < range.y1; row++) {
      for (let column = range.x0; column < range.x1; column++) {
        const rect = intersect(tileRect({ levelPlane, channel, column, row }), pixels);
        if (rect) parts.push({ levelPlane, rect });
      }
    }
  }
  const most = view.request.plane.projection ? MOST_TILES : MOST_VIEW_TILES;
  const chosen = parts.filter((_, i) => i % Math.ceil(parts.length / most) === 0);
  const total = chosen.reduce((sum, { rect }) => sum + areaOf(rect), 0);
  const sample = new ValueSample();
  for (const { levelPlane, rect } of chosen) {
    const { coords, within } = addressOf(levelPlane, channel, rect.x0, rect.y0);
    const chunk = loader.chunks.cached(levelPlane, coords);
    if (!chunk) continue;
    const pixels = levelPlane.range
      ? await loader.schedule((signal) => loadPixels(loader.chunks, levelPlane, channel, rect, signal))
      : pixelsOfChunk(levelPlane, rect, chunk, within);
    sample.add(pixels, levelPlane, (SAMPLES * areaOf(rect)) / total);
  }
  return sample.distribution();
}
