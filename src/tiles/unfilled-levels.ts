// Writers create all levels first and fill the coarse ones last, so an interrupted one leaves them empty.

import type { Cut } from "../model/cut";
import { compose, invert, mapRect, type Rect } from "../model/geometry";
import { levelTransform } from "../model/image";
import type { Pyramid } from "../scene/pyramid";
import { readTiles, type SampleSource, sliceToSample, spreadTiles } from "./sampling";
import type { Slice, TileRange } from "./target";
import { countWritten, isBlank } from "./tile-pixels";
import { tileRect } from "./tile-store";

const TILES_BENEATH = 4;
/** Sparser data may be lost in an honest reduction. */
const ENOUGH_WRITTEN = { pixels: 16, share: 0.01 };

/** The tiles of `to` under a rectangle of `from`'s pixels. */
function tilesUnder(from: Slice, rect: Rect, to: Slice): TileRange {
  const toWorld = ({ pyramid, level, horizontal, vertical }: Slice) =>
    levelTransform(pyramid.image, level, horizontal, vertical);
  const pixels = mapRect(compose(invert(toWorld(to)), toWorld(from)), rect);
  const [x0, x1] = to.columns.between(pixels.x0, pixels.x1);
  const [y0, y1] = to.rows.between(pixels.y0, pixels.y1);
  return { x0, y0, x1, y1 };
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
    const rects = spreadTiles(slice, TILES_BENEATH, tilesUnder(above, rect, slice));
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
  const channel = pyramid.channels?.[0] ?? 0;
  const slice = coarsest > 0 && (await sliceToSample(source, pyramid, coarsest, cut, channel));
  if (!slice) return [];
  const tiles = await readTiles(source, slice, channel, spreadTiles(slice, TILES_BENEATH));
  if (!tiles.every(({ pixels }) => isBlank(pixels, slice))) return [];
  const all = { x0: 0, y0: 0, x1: slice.columns.count, y1: slice.rows.count };
  return findUnfilledLevels(source, slice, cut, channel, all);
}
