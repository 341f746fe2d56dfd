// Synthetic plates of cell-like pictures, with pyramids made as writers make them and with none of the product's code.
import { channel, fullPlate, range } from "./synthetic";

/** From 0 to 1, the same for the same numbers. */
export function hash(...numbers) {
  let state = 0x811c9dc5;
  for (const number of numbers) {
    state = Math.imul(state ^ number, 0x9e3779b1);
    state = Math.imul(state ^ (state >>> 15), 0x85ebca6b);
    state ^= state >>> 13;
  }
  return (state >>> 0) / 2 ** 32;
}

/** Each gives the pixels `(x, y)` of the picture with a seed. */
export const PICTURES = {
  cells: (seed) => (x, y) => {
    const [column, row] = [x >> 5, y >> 5];
    const [dx, dy] = [x, y].map((at, i) => (at & 31) - 10 - 12 * hash(seed, column, row, i));
    const brightness = hash(seed, column, row) < 0.6 ? 150 : 0;
    return 30 + brightness * Math.exp(-(((dx * dx + dy * dy) / 70) ** 2)) + 10 * hash(seed, x, y, 7);
  },
  noise: (seed) => (x, y) => 255 * hash(seed, x, y),
  sparse: (seed) => (x, y) => (hash(seed, x, y) < 0.004 ? 250 : 0),
  stripes: () => (x) => 200 * (x % 2),
};

const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const fourUnder = (at, x, y) => [at(x, y), at(x + 1, y), at(x, y + 1), at(x + 1, y + 1)];
const BINOMIAL = [1, 4, 6, 4, 1];

/** Each gives a pixel from those of the level beneath, starting at `(x, y)`. */
export const DOWNSAMPLERS = {
  mean: (at, x, y) => meanOf(fourUnder(at, x, y)),
  nearest: (at, x, y) => at(x, y),
  max: (at, x, y) => Math.max(...fourUnder(at, x, y)),
  gaussian(at, x, y) {
    let sum = 0;
    for (let i = 0; i < 25; i++)
      sum += BINOMIAL[i % 5] * BINOMIAL[Math.floor(i / 5)] * at(x + (i % 5) - 2, y + Math.floor(i / 5) - 2);
    return sum / 256;
  },
};

/** Levels as `{ side, at(x, y) }`, each half of the last. Integers are rounded down, as a cast does. */
export function pyramidOf(picture, side, count, downsample = DOWNSAMPLERS.mean, dtype = "uint8") {
  const levels = [];
  for (let level = 0, size = side; level < count; level++, size >>= 1) {
    const beneath = levels.at(-1)?.at;
    const [own, values] = [size, new (dtype === "float32" ? Float32Array : Uint16Array)(size * size)];
    for (const i of values.keys()) {
      const [x, y] = [i % own, Math.floor(i / own)];
      values[i] = beneath ? downsample(beneath, 2 * x, 2 * y) : picture(x, y);
    }
    const within = (at) => Math.min(Math.max(at, 0), own - 1);
    levels.push({ side: own, at: (x, y) => values[within(y) * own + within(x)] });
  }
  return levels;
}

/**
 * Two channels in each field. `pictureOf(well, field, channel)` gives the pixels, `cornerOf(well, field)` the place as
 * [x, y], and `finestOf`, where given, other pixels for level 0 alone.
 */
export function cellPlate(options = {}) {
  const { rows = 2, columns = 3, fields = 2, side = 128, levels = 3, pixel = 1, dtype = "uint8", chunk } = options;
  const { pictureOf = cellsOf, finestOf, cornerOf, downsample } = options;
  return fullPlate(rows, columns, (well) =>
    range(fields).map((field) => {
      const pyramids = range(2).map((c) => pyramidOf(pictureOf(well, field, c), side, levels, downsample, dtype));
      const finest = finestOf && range(2).map((c) => finestOf(well, field, c));
      const corner = cornerOf?.(well, field);
      return {
        axes: "cyx",
        dtype,
        chunks: chunk && [1, chunk, chunk],
        levels: pyramids[0].map((own, level) => ({
          shape: [2, own.side, own.side],
          scale: [1, pixel * 2 ** level, pixel * 2 ** level],
          translation: corner && [0, corner[1], corner[0]],
        })),
        channels: [channel("FF0000"), channel("00FF00")],
        value: ({ c, x, y }, level) => (finest && level === 0 ? finest[c] : pyramids[c][level].at)(x, y),
      };
    }),
  );
}

export const seedOf = (well, field, c) => 100 * well + 10 * field + c;
export const cellsOf = (...place) => PICTURES.cells(seedOf(...place));

const changing = (change) => (well, field, c) => {
  const picture = cellsOf(well, field, c);
  return (x, y) => change(picture, x, y);
};

/** Each is a `pictureOf` for the plate after a rewrite. */
export const REWRITES = {
  "other content": (well, field, c) => cellsOf(well + 50, field, c),
  "a gain of 10 %": changing((picture, x, y) => 1.1 * picture(x, y)),
  "an offset of 2": changing((picture, x, y) => picture(x, y) + 2),
  "an illumination correction": changing((picture, x, y) => picture(x, y) * (1 + Math.hypot(x - 64, y - 64) / 900)),
  "swapped channels": (well, field, c) => cellsOf(well, field, 1 - c),
  "swapped wells": (well, field, c) => cellsOf(well ^ 1, field, c),
  "a flip": changing((picture, x, y) => picture(x, 127 - y)),
  "black fields": () => () => 0,
};
