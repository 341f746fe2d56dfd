// Tiny screens, written with none of the product's code. Every pixel says which plate, well, field and stain it is of.
import { existsSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { channel, fullPlate, put, range, writeImage, writePlate } from "./synthetic";

export const STAINS = { DNA: "0000FF", Actin: "00FF00", Mito: "FF0000" };

/**
 * In decimal: plate + 1, then two digits of the well's number (row by row), the field, and the stain's place in
 * `STAINS`. 20512 is the second plate's well 5, field 1, Mito. It fits uint16 for five plates, and wraps after them.
 */
export const screenValue = (plate, well, field, stain) =>
  10000 * ((plate % 5) + 1) + 100 * (well % 100) + 10 * field + Object.keys(STAINS).indexOf(stain);

/** They differ in size, Zarr version, and in their channels and the order of these. */
export const MIXED_PLATES = [
  { name: "P1", cells: { batch: "one", line: "HeLa" } },
  {
    name: "P2",
    rows: 3,
    columns: 4,
    fields: 1,
    zarr: 3,
    stains: ["Actin", "DNA"],
    cells: { batch: "two", line: "HeLa" },
  },
  {
    name: "P3",
    rows: 1,
    columns: 2,
    side: 32,
    stains: ["Mito", "DNA", "Actin"],
    cells: { batch: "one", line: "U2OS" },
  },
];

function flatImage({ side = 16, stains = ["DNA", "Actin"] }, valueFor) {
  return {
    axes: "cyx",
    dtype: "uint16",
    levels: [1, 2].map((step) => ({ shape: [stains.length, side / step, side / step], scale: [1, step, step] })),
    channels: stains.map((label) => channel(STAINS[label], 0, 60000, { label })),
    value: ({ c }) => valueFor(stains[c]),
  };
}

/** Rewrites what `writePlate` or `writeImage` wrote as OME-Zarr 0.5. */
export function toZarr3(folder) {
  const take = (name) => {
    if (!existsSync(join(folder, name))) return undefined;
    const document = JSON.parse(readFileSync(join(folder, name), "utf8"));
    rmSync(join(folder, name));
    return document;
  };
  const array = take(".zarray");
  if (array) {
    for (const name of readdirSync(folder)) renameSync(join(folder, name), join(folder, `c.${name}`));
    return put(join(folder, "zarr.json"), {
      zarr_format: 3,
      node_type: "array",
      shape: array.shape,
      data_type: { "|u1": "uint8", "<u2": "uint16", "<f4": "float32" }[array.dtype],
      chunk_grid: { name: "regular", configuration: { chunk_shape: array.chunks } },
      chunk_key_encoding: { name: "default", configuration: { separator: "." } },
      fill_value: 0,
      codecs: [{ name: "bytes", configuration: { endian: "little" } }],
      dimension_names: [..."tczyx"]
        .filter((axis) => array.shape.length > 3 || "cyx".includes(axis))
        .slice(-array.shape.length),
    });
  }
  take(".zgroup");
  const ome = take(".zattrs");
  for (const block of [ome?.plate, ome?.well, ome?.multiscales?.[0]]) if (block) delete block.version;
  for (const name of readdirSync(folder)) toZarr3(join(folder, name));
  const attributes = ome ? { ome: { version: "0.5", ...ome } } : {};
  put(join(folder, "zarr.json"), { zarr_format: 3, node_type: "group", attributes });
}

/**
 * Writes the plates and `plates.csv` (name, path and each plate's `cells`) into `folder`, and gives the list's path.
 * A plate is `{ name, path, rows = 2, columns = 3, fields = 2, side = 16, stains = ["DNA", "Actin"], zarr = 2, cells }`.
 * With `image: true` it is a lone image (well 0, field 0), and with `missing: true` it is listed but not written.
 */
export function writeScreen(folder, plates = MIXED_PLATES) {
  const pathOf = ({ name, path = `${name}.ome.zarr` }) => path;
  for (const [index, plate] of plates.entries()) {
    if (plate.missing) continue;
    const { rows = 2, columns = 3, fields = 2 } = plate;
    const target = join(folder, pathOf(plate));
    const imageAt = (well, field) => flatImage(plate, (stain) => screenValue(index, well, field, stain));
    const fieldsOf = (well) => range(fields).map((field) => imageAt(well, field));
    if (plate.image) writeImage(target, imageAt(0, 0));
    else writePlate(target, fullPlate(rows, columns, fieldsOf));
    if (plate.zarr === 3) toZarr3(target);
  }
  const columns = [...new Set(plates.flatMap(({ cells = {} }) => Object.keys(cells)))];
  const lines = plates.map((plate) => [plate.name, pathOf(plate), ...columns.map((name) => plate.cells?.[name] ?? "")]);
  put(join(folder, "plates.csv"), `${[["name", "path", ...columns], ...lines].join("\n")}\n`);
  return join(folder, "plates.csv");
}
