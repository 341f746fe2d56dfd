// The sample's segmentation and measurements, written as Fractal and ngio would.

import type { JsonObject } from "../../base/json";
import { joinPath } from "../../base/path";
import type { WritableStore } from "../../data/stores/store";
import { multiscalesBlock, omeGroup, writeArray } from "../../data/write/ome-metadata";
import { groupDocument, type NewArray, writeDocument } from "../../data/write/zarr-array";
import { gather } from "../../model/block";
import { fromHsv } from "../../model/color";
import type { Axis, Level } from "../../model/image";
import type { Cell } from "./culture";
import { nuclearRadius } from "./stains";

export type Measurements = Record<string, number | string>;

const REACH = 16;
const round = (value: number) => Number(value.toPrecision(4));

/** Numbers the nuclei in a square of a well from 1, and measures each in the field's `pixels`. */
export function segment(
  cells: Cell[],
  left: number,
  top: number,
  side: number,
  pixels: Uint16Array,
  micrometres: number,
) {
  const ids = new Uint16Array(side * side);
  const rows: Measurements[] = [];
  for (const cell of cells) {
    const inside: number[] = [];
    const [cx, cy] = [Math.round(cell.x - left), Math.round(cell.y - top)];
    for (let y = Math.max(0, cy - REACH); y < Math.min(side, cy + REACH); y++)
      for (let x = Math.max(0, cx - REACH); x < Math.min(side, cx + REACH); x++)
        if (nuclearRadius(cell, x + left, y + top) <= 1) inside.push(y * side + x);
    // A sliver at the field's edge would not be found.
    if (inside.length < 40) continue;
    const mean = (value: (at: number) => number) =>
      round(inside.reduce((sum, at) => sum + value(at), 0) / inside.length);
    for (const at of inside) ids[at] = rows.length + 1;
    rows.push({
      label: rows.length + 1,
      area_um2: round(inside.length * micrometres ** 2),
      dna_mean: mean((at) => pixels[at]!),
      actin_mean: mean((at) => pixels[side * side + at]!),
      elongation: round(cell.nucleus[0] / cell.nucleus[1]),
      state: cell.stress > 0.5 ? "condensed" : "healthy",
      centroid_x: mean((at) => at % side),
      centroid_y: mean((at) => Math.floor(at / side)),
    });
  }
  return { ids, rows };
}

export async function writeTable(
  store: WritableStore,
  owner: string,
  name: string,
  rows: Measurements[],
  attributes: JsonObject,
): Promise<void> {
  await writeDocument(store, joinPath(owner, "tables"), groupDocument({ tables: [name] }));
  const path = joinPath(owner, "tables", name);
  await writeDocument(store, path, groupDocument({ backend: "csv", table_version: "1", ...attributes }));
  const lines = [Object.keys(rows[0] ?? { label: 0 }), ...rows.map(Object.values)];
  await store.set(`${path}/table.csv`, new TextEncoder().encode(`${lines.join("\n")}\n`));
}

export async function writeNuclei(
  store: WritableStore,
  image: string,
  { ids, rows }: ReturnType<typeof segment>,
  axes: Axis[],
  levels: Level[],
): Promise<void> {
  const path = joinPath(image, "labels/nuclei");
  await writeDocument(store, joinPath(image, "labels"), omeGroup({ labels: ["nuclei"] }));
  const colors = rows.map((_, i) => ({ "label-value": i + 1, rgba: [...fromHsv(i * 0.381966, 0.7), 255] }));
  const description = { source: { image: "../../" }, ...(colors.length > 0 && { colors }) };
  await writeDocument(
    store,
    path,
    omeGroup({ ...multiscalesBlock("nuclei", axes, levels, "subsample"), "image-label": description }),
  );
  const side = Math.sqrt(ids.length);
  for (const [index, level] of levels.entries()) {
    const [step, shape] = [2 ** index, [side >> index, side >> index]];
    const array: NewArray = { shape, chunkShape: shape, dtype: "uint16", axisNames: [..."yx"], compression: "blosc" };
    const middle = (step >> 1) * (side + 1);
    await writeArray(store, joinPath(path, level.path), array, async () =>
      gather({ data: ids, strides: [step * side, step] }, middle, shape, "uint16"),
    );
  }
  await writeTable(store, image, "nuclei", rows, {
    type: "feature_table",
    region: { path: "../labels/nuclei" },
    instance_key: "label",
    index_key: "label",
  });
}
