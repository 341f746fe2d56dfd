import { byteWidth } from "../../model/dtype";
import { type ArrayInfo, levelTransform } from "../../model/image";
import type { Pyramid } from "./pyramid";

/** What opening an image may cost for one plane of its visible channels. */
const OPENING_BYTES = 256 * 2 ** 20;
const OPENING_CHUNKS = 1500;

/** For an image whose coarsest level is too large to load at once: the area of the world that is affordable. */
export function affordableArea(pyramid: Pyramid, array: ArrayInfo, channels: number) {
  const { image, shape } = pyramid;
  const coarsest = Math.max(
    0,
    image.levels.findLastIndex((_, level) => pyramid.isUsable(level)),
  );
  const { x, y, channel } = image.roles;
  const { sx, sy } = levelTransform(image, coarsest, x, y);
  const finest = levelTransform(image, 0, x, y);
  const [width, height] = [Math.abs((shape[x]! * finest.sx) / sx), Math.abs(((shape[y] ?? 1) * finest.sy) / sy)];
  const [across, down] = [Math.min(width, array.chunkShape[x]!), Math.min(height, array.chunkShape[y] ?? 1)];
  const depth = array.chunkShape.reduce((all, size, axis) => (axis === x || axis === y ? all : all * size), 1);
  const chunksDeep = Math.ceil(channels / (array.chunkShape[channel] ?? 1));
  const chunks =
    Math.min(OPENING_CHUNKS, OPENING_BYTES / (across * down * depth * byteWidth(array.dtype))) / chunksDeep;
  // Fewer than a handful of chunks cannot be had by zooming in.
  const pixels = Math.max(4, chunks) * across * down;
  return width * height > 2 * pixels
    ? { area: pixels * Math.abs(sx * sy), width: Math.round(width), height: Math.round(height) }
    : undefined;
}
