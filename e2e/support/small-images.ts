// Hand-made metadata for unit tests.
import { axisRoles } from "../../src/model/image";

const TYPES = { t: "time", c: "channel", z: "space", y: "space", x: "space" };

/**
 * `axes` has a letter for each axis; `scale`, `translation` and `units` go by letter.
 * Each level halves x and y, and covers what level 0 does.
 */
export function imageOf({ axes = "yx", levels = 1, scale = {}, translation = {}, unit, units = {}, rendering } = {}) {
  const names = [...axes];
  const listed = names.map((name) => ({
    name,
    type: TYPES[name],
    unit: units[name] ?? (TYPES[name] === "space" ? unit : undefined),
  }));
  const stepOf = (name, level) => (scale[name] ?? 1) * ("xy".includes(name) ? 2 ** level : 1);
  return {
    axes: listed,
    roles: axisRoles(listed),
    levels: Array.from({ length: levels }, (_, level) => ({
      path: `${level}`,
      scale: names.map((name) => stepOf(name, level)),
      translation: names.map((name) => (translation[name] ?? 0) + (stepOf(name, level) - stepOf(name, 0)) / 2),
    })),
    renderings: rendering ? [{ channels: {}, ...rendering }] : [],
    signature: JSON.stringify([listed, levels, scale]),
  };
}

export function arrayOf(shape, chunkShape = shape, dtype = "uint16", fill = 0) {
  const order = [...shape.keys()];
  const encoding = { type: dtype, shape: chunkShape, order, bigEndian: false, filters: [], compressors: [] };
  return { shape, chunkShape, dtype, fill, encoding, signature: `${shape}/${chunkShape}/${dtype}` };
}

/** In an image of under ten pixels a side, the digits of a value read level, c, z, y and x. */
const digits = ({ level, c = 0, z = 0, y = 0, x }) => 10_000 * level + 1000 * c + 100 * z + 10 * y + x;

/** An image with its arrays and pixels, for `memoryDataset`. `value` gets a pixel's level and its index by axis. */
export function storedImage({ shape = [8, 8], chunks, dtype, fill, value = digits, ...metadata } = {}) {
  const image = imageOf(metadata);
  const arrays = image.levels.map((_, level) => {
    const own = shape.map((size, axis) => ("xy".includes(image.axes[axis].name) ? Math.ceil(size / 2 ** level) : size));
    return arrayOf(own, chunks ?? own, dtype, fill);
  });
  return { image, arrays, value };
}

export const box = (x0, y0, x1, y1) => ({ x0, y0, x1, y1 });

/** A copy with its numbers to six places, so that results can be compared with decimals. */
export const rounded = (value) =>
  JSON.parse(JSON.stringify(value, (_, part) => (typeof part === "number" ? Math.round(part * 1e6) / 1e6 : part)));

export const planeAt = (position = {}, more = {}) => ({
  horizontal: "x",
  vertical: "y",
  position,
  projection: null,
  ...more,
});
