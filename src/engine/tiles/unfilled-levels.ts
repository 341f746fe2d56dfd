// Writers create all levels first and fill the coarse ones last, so an interrupted one leaves them empty.

import { compose, intersect, invert, mapRect, type PixelRect, rectAt } from "../../model/geometry";
import { channelCount, levelTransform } from "../../model/image";
import type { PlaneRequest } from "../../model/plane-request";
import type { Pyramid } from "../scene/pyramid";
import { levelPlaneToSample, readTiles, type SampleSource, spreadTiles } from "./sampling";
import type { LevelPlane, TileRange } from "./target";
import { countWritten, isBlank } from "./tile-pixels";
import { tileRect } from "./tile-store";

const TILES_BENEATH = 4;
const PROBED_CHANNELS = 4;
/** Sparser data may be lost in an honest reduction. */
const ENOUGH_WRITTEN = { pixels: 48, share: 0.01 };

/** A few parts of `to`, each within a tile, that lie under a rectangle of `from`'s pixels. */
function partsUnder(from: LevelPlane, rect: PixelRect, to: LevelPlane): PixelRect[] {
  const toWorld = ({ pyramid, level, horizontal, vertical }: LevelPlane) =>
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
  blank: LevelPlane,
  plane: PlaneRequest,
  channel: number,
  range: TileRange,
): Promise<number[]> {
  const { pyramid } = blank;
  const usable = [...pyramid.image.levels.keys()].filter((level) => pyramid.isUsable(level));
  /** Undefined where nothing could be read. */
  const lookAt = async (level: number, above: LevelPlane, rect: PixelRect) => {
    const levelPlane = await levelPlaneToSample(source, pyramid, level, plane, channel);
    if (!levelPlane) return undefined;
    const rects = partsUnder(above, rect, levelPlane);
    const tiles = (await readTiles(source, levelPlane, channel, rects)).map(({ rect, pixels }) => {
      const enough = Math.max(ENOUGH_WRITTEN.pixels, ENOUGH_WRITTEN.share * pixels.width * pixels.height);
      return { rect, share: countWritten(pixels, levelPlane, enough) / enough };
    });
    const [fullest] = tiles.sort((a, b) => b.share - a.share);
    return fullest && { levelPlane, rect: fullest.rect, blank: fullest.share === 0, full: fullest.share >= 1 };
  };

  const first = tileRect({ levelPlane: blank, channel, column: range.x0, row: range.y0 });
  const last = tileRect({ levelPlane: blank, channel, column: range.x1 - 1, row: range.y1 - 1 });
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
    if (level <= data.levelPlane.level) continue;
    const here = await lookAt(level, data.levelPlane, data.rect);
    if (here?.blank) unfilled.push(level);
    else if (here) data = here;
  }
  return unfilled;
}

/** The same for an image that is not on screen, starting from its coarsest level. */
export async function unfilledLevelsOf(source: SampleSource, pyramid: Pyramid, plane: PlaneRequest): Promise<number[]> {
  const coarsest = pyramid.image.levels.findLastIndex((_, level) => pyramid.isUsable(level));
  const stored = Array.from({ length: channelCount(pyramid.image, pyramid.shape) }, (_, own) => own);
  for (const channel of (pyramid.channels ?? stored).slice(0, coarsest > 0 ? PROBED_CHANNELS : 0)) {
    const levelPlane = await levelPlaneToSample(source, pyramid, coarsest, plane, channel);
    if (!levelPlane) continue;
    const last = { column: levelPlane.columns.count - 1, row: levelPlane.rows.count - 1 };
    const rects = [tileRect({ levelPlane, channel, ...last }), ...spreadTiles(levelPlane, TILES_BENEATH)];
    const blank = (await readTiles(source, levelPlane, channel, rects)).filter(({ pixels }) =>
      isBlank(pixels, levelPlane),
    );
    const all = { x0: 0, y0: 0, x1: levelPlane.columns.count, y1: levelPlane.rows.count };
    if (blank[0]?.rect !== rects[0]) continue;
    const range = blank.length === rects.length ? all : rectAt([last.column, last.row], [1, 1]);
    const levels = await findUnfilledLevels(source, levelPlane, plane, channel, range);
    if (levels.length > 0) return levels;
  }
  return [];
}
