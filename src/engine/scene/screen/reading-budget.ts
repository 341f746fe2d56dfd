// How much of a screen a view may read. It depends on the zoom alone, so that panning does not make plates flicker.
import { areaOf, heightOf, type WorldRect, widthOf } from "../../../model/geometry";
import type { ScreenArrangement } from "./screen-arrangement";

/** A screen of no more entries than this is read like so many lone sources, and is compared with its overview. */
const FEW_ENTRIES = 12;
/** Up to this many plates in view may each be drawn from their own overview. */
const INDEXED_PLATES = 24;
/** About a plate of 384 wells of 9 fields, which is read whole when it is opened alone. */
const FIELDS = 4096;
/** A few such plates are worth the wait, since zooming in would spare little. */
const FIELDS_OF_FEW = 4 * FIELDS;
/** What opening an entry costs, counted in fields. */
const OPENING = 8;
/** A cell that takes this share of the view's width or height is what the user has asked to see. */
const FILLING = 0.6;

export interface ReadingBudget {
  /** Whether entries are opened whatever they hold. */
  readsAll: boolean;
  /** Whether plates may be drawn from their own overviews. */
  readsOverviews: boolean;
  /** Whether cells of this many images each may be read image by image. */
  affords(images: number): boolean;
}

export function readingBudget({ cells, cellSize, gap, comparing }: ScreenArrangement, seen: WorldRect): ReadingBudget {
  const [width, height] = cellSize;
  const inView = Math.min(cells.length, areaOf(seen) / ((width + gap) * (height + gap)));
  const fills = width >= FILLING * widthOf(seen) || height >= FILLING * heightOf(seen);
  const areFew = cells.length <= FEW_ENTRIES;
  const affords = (images: number) => fills || inView * (images + OPENING) <= (areFew ? FIELDS_OF_FEW : FIELDS);
  return {
    readsAll: fills || areFew,
    readsOverviews: fills || (comparing ? affords(0) : inView <= INDEXED_PLATES),
    affords,
  };
}
