// Where thumbnails lie in a mosaic, and how it is cut into chunks. Readers rest on none of this: the index holds each place.
import type { Point } from "../../../model/geometry";

/** Width and height. Both halve exactly down to the last level, so no pixel belongs to two slots. */
export const SLOT: Point = [384, 256];
/** Slots along each side of a block. Blocks lie one below the other. */
const BLOCK_SIDE = 16;

/**
 * The slots across and down in a chunk of each level. A view that needs the finest level has few plates, which may
 * be from anywhere in the list. Any other has so many that requests count for more than bytes.
 */
const CHUNK_SLOTS: Point[] = [
  [2, 2],
  [8, 8],
  [16, 16],
  [16, 32],
  [16, 64],
  [16, 128],
];

export const LEVELS = CHUNK_SLOTS.length;

export const slotSize = (level: number): Point => [SLOT[0] >> level, SLOT[1] >> level];

/** The column and row of a slot. They follow a Z curve, so that every chunk holds a run of neighbours in the list. */
export function placeOfSlot(slot: number): Point {
  let column = 0;
  let row = Math.floor(slot / BLOCK_SIDE ** 2) * BLOCK_SIDE;
  for (let bit = 0; 1 << bit < BLOCK_SIDE; bit++) {
    column += ((slot >> (2 * bit)) & 1) << bit;
    row += ((slot >> (2 * bit + 1)) & 1) << bit;
  }
  return [column, row];
}

/** For each level, the rows and columns of pixels in a mosaic of `count` slots, and in its chunks. */
export function levelShapes(count: number): { shape: number[]; chunkShape: number[] }[] {
  let columns = 0;
  let rows = 0;
  for (let slot = 0; slot < count; slot++) {
    const [column, row] = placeOfSlot(slot);
    columns = Math.max(columns, column + 1);
    rows = Math.max(rows, row + 1);
  }
  return CHUNK_SLOTS.map(([across, down], level) => {
    const [width, height] = slotSize(level);
    return {
      shape: [rows * height, columns * width],
      chunkShape: [Math.min(rows, down) * height, Math.min(columns, across) * width],
    };
  });
}
