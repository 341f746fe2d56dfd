// Writes uncompressed OME-Zarr 0.4 from a formula, with none of the product's code, so that a test knows every value.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const TYPES = { uint8: ["|u1", Uint8Array], uint16: ["<u2", Uint16Array], float32: ["<f4", Float32Array] };

export function put(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, ArrayBuffer.isView(content) || typeof content === "string" ? content : JSON.stringify(content));
}

export function writeGroup(folder, attributes) {
  put(join(folder, ".zgroup"), { zarr_format: 2 });
  put(join(folder, ".zattrs"), attributes);
}

export const range = (count) => Array.from({ length: count }, (_, i) => i);

/** Every index of an array of this shape, in C order. */
export function* indicesOf(shape) {
  const index = shape.map(() => 0);
  for (let left = shape.reduce((a, b) => a * b, 1); left > 0; left--) {
    yield [...index];
    for (let axis = shape.length - 1; axis >= 0 && ++index[axis] === shape[axis]; axis--) index[axis] = 0;
  }
}

function writeArray(folder, axes, shape, chunks, dtype, value) {
  const [code, Typed] = TYPES[dtype];
  const plain = { zarr_format: 2, compressor: null, filters: null, fill_value: 0, order: "C" };
  put(join(folder, ".zarray"), { ...plain, shape, chunks, dtype: code });
  const at = { t: 0, c: 0, z: 0 };
  for (const chunk of indicesOf(shape.map((size, axis) => Math.ceil(size / chunks[axis])))) {
    const data = Typed.from(indicesOf(chunks), (inner) => {
      for (const axis of inner.keys()) at[axes[axis]] = chunk[axis] * chunks[axis] + inner[axis];
      return value(at);
    });
    put(join(folder, chunk.join(".")), data);
  }
}

/**
 * `axes` is one letter for each, and `value({ t, c, z, y, x }, level)` gives the pixels. `levels` lists
 * `{ shape, scale, translation, path }`; without it there is one, made of the image's own options.
 */
export function writeImage(folder, options) {
  const { axes = "yx", dtype = "uint8", unit = "micrometer", chunks, value, attributes, channels, rdefs } = options;
  const { shape, scale, translation, levels = [{ shape, scale, translation }] } = options;
  const datasets = levels.map(({ shape, scale = shape.map(() => 1), translation, path }, level) => {
    writeArray(join(folder, path ?? `${level}`), axes, shape, chunks ?? shape, dtype, (at) => value(at, level));
    const shift = translation ? [{ type: "translation", translation }] : [];
    return { path: path ?? `${level}`, coordinateTransformations: [{ type: "scale", scale }, ...shift] };
  });
  const typeOf = (name) => ({ t: "time", c: "channel" })[name] ?? ("xyz".includes(name) ? "space" : "other");
  const described = [...axes].map((name) => ({ name, type: typeOf(name), ...("xyz".includes(name) && { unit }) }));
  writeGroup(folder, {
    multiscales: [{ version: "0.4", axes: described, datasets }],
    ...(channels && { omero: { channels, rdefs } }),
    ...attributes,
  });
}

/** An entry of `omero.channels`. */
export const channel = (color = "FFFFFF", start = 0, end = 255, more = {}) => ({
  color,
  active: true,
  window: { start, end, min: start, max: end },
  ...more,
});

/** `wells` maps a path such as "B/3" to its images, each with an optional `name` and `acquisition`, or to null. */
export function writePlate(folder, { rows, columns, wells, acquisitions }) {
  const [rowNames, columnNames] = [range(rows).map((i) => String.fromCharCode(65 + i)), range(columns)];
  const entries = Object.entries(wells).map(([path, fields]) => {
    const [row, column] = path.split("/");
    put(join(folder, row, ".zgroup"), { zarr_format: 2 });
    const images = fields?.map(({ name, acquisition, ...image }, i) => {
      writeImage(join(folder, path, name ?? `${i}`), { channels: [channel()], ...image });
      return { path: name ?? `${i}`, acquisition };
    });
    if (images) writeGroup(join(folder, path), { well: { version: "0.4", images } });
    return { path, rowIndex: rowNames.indexOf(row), columnIndex: Number(column) - 1 };
  });
  writeGroup(folder, {
    plate: {
      version: "0.4",
      name: "Synthetic",
      rows: rowNames.map((name) => ({ name })),
      columns: columnNames.map((i) => ({ name: `${i + 1}` })),
      wells: entries,
      acquisitions,
    },
  });
}

export function stateFieldCount(folder, count) {
  const { plate } = JSON.parse(readFileSync(join(folder, ".zattrs"), "utf8"));
  put(join(folder, ".zattrs"), { plate: { ...plate, field_count: count } });
}

/** A full plate; `fieldsOf(number, path)` is called for each well, row by row. */
export function fullPlate(rows, columns, fieldsOf) {
  const paths = [...indicesOf([rows, columns])].map(([r, c]) => `${String.fromCharCode(65 + r)}/${c + 1}`);
  return { rows, columns, wells: Object.fromEntries(paths.map((path, i) => [path, fieldsOf(i, path)])) };
}

/** A square field of one value, by which it can be told on screen. `corner` is [x, y]. */
export const flatField = (value, corner, side = 16) => ({
  shape: [side, side],
  translation: corner?.toReversed(),
  value: () => value,
});

/** Two wells' worth and more of two-level fields side by side, with z and t, whose values tell where they are from. */
export const stackValue = (well, field, { t, c, z }) => 10 + 30 * well + 12 * field + 3 * z + t + 100 * c;
export const stackPlate = () =>
  fullPlate(2, 2, (well) =>
    range(2).map((field) => ({
      axes: "tczyx",
      levels: [1, 2].map((factor) => ({
        shape: [2, 2, 3, 64 / factor, 64 / factor],
        scale: [1, 1, 1, factor, factor],
        translation: [0, 0, 0, 0, 64 * field],
      })),
      channels: [channel("FF0000"), channel("00FF00")],
      rdefs: { defaultZ: 1, defaultT: 0 },
      value: (at) => stackValue(well, field, at),
    })),
  );
