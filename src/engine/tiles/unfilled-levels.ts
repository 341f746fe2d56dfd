// Writers create all levels first and fill the coarse ones last, so an interrupted one leaves them empty.

import type { Cut } from "../../model/cut";
import { compose, intersect, invert, mapRect, type Rect, rectAt } from "../../model/geometry";
import { channelCount, levelTransform } from "../../model/image";
import type { Pyramid } from "../scene/pyramid";
import { readTiles, type SampleSource, sliceToSample, spreadTiles } from "./sampling";
import type { Slice, TileRange } from "./target";
import { countWritten, isBlank } from "./tile-pixels";
import { tileRect } from "./tile-store";

const TILES_BENEATH = 4;
const PROBED_CHANNELS = 4;
/** Sparser data may be lost in an honest reduction. */
const ENOUGH_WRITTEN = { pixels: 48, share: 0.01 };

/** A few parts of `to`, each within a tile, that lie under a rectangle of `from`'s pixels. */
function partsUnder(from: Slice, rect: Rect, to: Slice): Rect[] {
  const toWorld = ({ pyramid, level, horizontal, vertical }: Slice) =>
    levelTransform(pyramid.image, level, horizontal, vertical);
  const under = mapRect(compose(invert(toWorld(to)), toWorld(from)), rect);
  const pixels = {
    x0: Math.round(under.x0),
    y0: Math.round(under.y0),
    x1: Math.round(under.x1),
    y1: Math.round(under.y1),
  };
  const [x0, x1] = to.columns.between(pixels.x0, pixels.x1);
  const [y0, y1] = to.rows.between(pixels.y0, pixels.y1);
  if (x0 >= x1 || y0 >= y1) return [];
  return spreadTiles(to, TILES_BENEATH, { x0, y0, x1, y1 }).flatMap((tile) => intersect(tile, pixels) ?? []);
}

/** Looks beneath a range of tiles that are all blank, and gives the levels that lack what a finer one has there. */
export async function findUnfilledLevels(
  source: SampleSource,
  blank: Slice,
  cut: Cut,
  channel: number,
  range: TileRange,
): Promise<number[]> {
  const { pyramid } = blank;
  const usable = [...pyramid.image.levels.keys()].filter((level) => pyramid.isUsable(level));
  /** Undefined where nothing could be read. */
  const lookAt = async (level: number, above: Slice, rect: Rect) => {
    const slice = await sliceToSample(source, pyramid, level, cut, channel);
    if (!slice) return undefined;
    const rects = partsUnder(above, rect, slice);
    const tiles = (await readTiles(source, slice, channel, rects)).map(({ rect, pixels }) => {
      const enough = Math.max(ENOUGH_WRITTEN.pixels, ENOUGH_WRITTEN.share * pixels.width * pixels.height);
      return { rect, share: countWritten(pixels, slice, enough) / enough };
    });
    const [fullest] = tiles.sort((a, b) => b.share - a.share);
    return fullest && { slice, rect: fullest.rect, blank: fullest.share === 0, full: fullest.share >= 1 };
  };

  const first = tileRect({ slice: blank, channel, column: range.x0, row: range.y0 });
  const last = tileRect({ slice: blank, channel, column: range.x1 - 1, row: range.y1 - 1 });
  const area = { ...first, x1: last.x1, y1: last.y1 };
  const finer = usable.filter((level) => level < blank.level);
  // The next level shows most of the area, and the finest is the likeliest to have been written.
  const beneath = await Promise.all(
    [...new Set([...finer.slice(-1), ...finer.slice(0, 1)])].map((level) => lookAt(level, blank, area)),
  );
  let data = beneath.find((found) => found?.full);
  const unfilled: number[] = [];
  for (const level of usable) {
    if (!data?.full) break;
    if (level <= data.slice.level) continue;
    const here = await lookAt(level, data.slice, data.rect);
    if (here?.blank) unfilled.push(level);
    else if (here) data = here;
  }
  return unfilled;
}

/** The same for an image that is not on screen, starting from its coarsest level. */
export async function unfilledLevelsOf(source: SampleSource, pyramid: Pyramid, cut: Cut): Promise<number[]> {
  const coarsest = pyramid.image.levels.findLastIndex((_, level) => pyramid.isUsable(level));
  const stored = Array.from({ length: channelCount(pyramid.image, pyramid.shape) }, (_, own) => own);
  for (const channel of (pyramid.channels ?? stored).slice(0, coarsest > 0 ? PROBED_CHANNELS : 0)) {
    const slice = await sliceToSample(source, pyramid, coarsest, cut, channel);
    if (!slice) continue;
    const last = { column: slice.columns.count - 1, row: slice.rows.count - 1 };
    const rects = [tileRect({ slice, channel, ...last }), ...spreadTiles(slice, TILES_BENEATH)];
    const blank = (await readTiles(source, slice, channel, rects)).filter(({ pixels }) => isBlank(pixels, slice));
    const all = { x0: 0, y0: 0, x1: slice.columns.count, y1: slice.rows.count };
    if (blank[0]?.rect !== rects[0]) continue;
    const range = blank.length === rects.length ? all : rectAt([last.column, last.row], [1, 1]);
    const levels = await findUnfilledLevels(source, slice, cut, channel, range);
    if (levels.length > 0) return levels;
  }
  return [];
}
