import { NEAR_FIT } from "../../model/camera";
import type { Mosaic } from "../../model/dataset";
import { heightOf, type WorldRect, widthOf } from "../../model/geometry";
import { levelTransform } from "../../model/image";
import { COARSEST_PIXEL } from "./scene";

/** With its metadata and the comparisons with fields, a plate then opens in under 100 requests. */
const MOST_REQUESTS = 84;
/** Where the store gives no contrast, a few fields are sampled for it. */
export const SAMPLES_PER_CHANNEL = 10;
/** With many channels, fewer chunks would be a blur. */
const LEAST_CHUNKS = 32;
/** A field's group and array, and its share of the well's. */
const DOCUMENTS_PER_FIELD = 3;

export function showsWhole(view: WorldRect, plate: WorldRect): boolean {
  return NEAR_FIT * widthOf(view) >= widthOf(plate) && NEAR_FIT * heightOf(view) >= heightOf(plate);
}

/**
 * The smallest screen pixel that a view of the whole plate honours, so that it costs no more on a fine screen than on a
 * coarse one: that of the finest level of the mosaic that takes few requests. 0 if the fields themselves take few.
 */
export function wholePlatePixel({ image, arrays }: Mosaic, fields: number, channels: number): number {
  if (fields * (channels + DOCUMENTS_PER_FIELD) <= MOST_REQUESTS) return 0;
  const mostChunks = Math.max(LEAST_CHUNKS, MOST_REQUESTS - SAMPLES_PER_CHANNEL * channels);
  const { x, y } = image.roles;
  const isCheap = ({ shape, chunkShape }: Mosaic["arrays"][number]) =>
    channels * Math.ceil(shape[x]! / chunkShape[x]!) * Math.ceil(shape[y]! / chunkShape[y]!) <= mostChunks;
  const cheap = arrays.findIndex(isCheap);
  const { sx, sy } = levelTransform(image, cheap < 0 ? arrays.length - 1 : cheap, x, y);
  // A little over, lest rounding choose the next level.
  return (1.01 * Math.max(sx, sy)) / COARSEST_PIXEL;
}
