import { joinPath } from "../../base/path";
import type { WritableStore } from "../../data/stores/store";
import {
  multiscalesBlock,
  omeGroup,
  omeroBlock,
  plateBlock,
  wellBlock,
  writeArray,
} from "../../data/write/ome-metadata";
import { groupDocument, type NewArray, writeDocument } from "../../data/write/zarr-array";
import { gather, offsetOf } from "../../model/block";
import { type Axis, type Level, stridesOf } from "../../model/image";
import type { PlateInfo } from "../../model/plate";
import type { RenderingDefinition } from "../../model/rendering";
import { growCells } from "./culture";
import { type Measurements, segment, writeNuclei, writeTable } from "./nuclei";
import { Random } from "./random";
import { type Stains, stain } from "./stains";

const FIELD = 256;
/** The stage moves a little more than a field, as it does on real screens. */
const STEP = 260;
const MICROMETRES = 0.65;
const LEVELS = 3;
/** The column at which each row's compound has half its effect. The first row is the vehicle control. */
const HALF_EFFECT = [Number.POSITIVE_INFINITY, 3.9, 2.7, 1.4];
const COLUMNS = 6;
const COMPOUNDS = ["DMSO", "Drug A", "Drug B", "Drug C"];
const MICROMOLAR = [0.03, 0.1, 0.3, 1, 3, 10];
/** Few grey levels, far apart, keep the noise small enough to ship. */
const CAMERA = { offset: 96, gain: 32, levels: 72 };

export const AXES: Axis[] = [
  { name: "c", type: "channel" },
  { name: "y", type: "space", unit: "micrometer" },
  { name: "x", type: "space", unit: "micrometer" },
];
const RENDERING: RenderingDefinition = {
  channels: {
    0: { label: "DNA", color: "#2f6bff", visible: true, window: [130, 1500] },
    1: { label: "Actin", color: "#19e05a", visible: true, window: [130, 1750] },
    2: { label: "Mitochondria", color: "#ff3d8b", visible: true, window: [130, 2000] },
  },
  ranges: { 0: [0, 4095], 1: [0, 4095], 2: [0, 4095] },
};

function photograph(stains: Stains, side: number, left: number, top: number, random: Random): Uint16Array {
  return Uint16Array.from({ length: stains.length * FIELD ** 2 }, (_, i) => {
    const [channel, y, x] = [Math.floor(i / FIELD ** 2), Math.floor(i / FIELD) % FIELD, i % FIELD];
    const vignette = 1 - 0.3 * ((x / FIELD - 0.5) ** 2 + (y / FIELD - 0.5) ** 2);
    const light = Math.max(0, stains[channel]![(top + y) * side + left + x]!) * vignette * CAMERA.levels;
    const counted = Math.round(light + random.normal() * (0.2 + 0.13 * Math.sqrt(light)));
    return Math.min(4095, CAMERA.offset + CAMERA.gain * counted);
  });
}

function halve(data: Uint16Array, side: number): Uint16Array {
  return Uint16Array.from({ length: data.length / 4 }, (_, i) => {
    const at = Math.floor(i / (side / 2)) * 2 * side + (i % (side / 2)) * 2;
    return (
      Math.round((data[at]! + data[at + 1]! + data[at + side]! + data[at + side + 1]!) / 4 / CAMERA.gain) * CAMERA.gain
    );
  });
}

function levelsAt(left: number, top: number): Level[] {
  return Array.from({ length: LEVELS }, (_, level) => {
    const [step, at] = [MICROMETRES * 2 ** level, (pixel: number) => (pixel + (2 ** level - 1) / 2) * MICROMETRES];
    return { path: String(level), scale: [1, step, step], translation: [0, at(top), at(left)] };
  });
}

async function writeField(
  store: WritableStore,
  path: string,
  pixels: Uint16Array,
  left: number,
  top: number,
): Promise<void> {
  const levels = levelsAt(left, top);
  await writeDocument(
    store,
    path,
    omeGroup({ ...multiscalesBlock("synthetic cells", AXES, levels, "mean"), ...omeroBlock(RENDERING, AXES) }),
  );
  for (let [level, data] = [0, pixels]; level < LEVELS; data = halve(data, FIELD >> level), level++) {
    const shape = [3, FIELD >> level, FIELD >> level];
    const source = { data, strides: stridesOf(shape) };
    const array: NewArray = { shape, chunkShape: shape, dtype: "uint16", axisNames: [..."cyx"], compression: "blosc" };
    await writeArray(store, joinPath(path, String(level)), array, async (from, to) =>
      gather(
        source,
        offsetOf(from, source.strides),
        to.map((stop, axis) => stop - from[axis]!),
        "uint16",
      ),
    );
  }
}

/** A synthetic dose response: one compound a row, with the dose rising from column to column. */
export async function writeSamplePlate(store: WritableStore): Promise<void> {
  const [rows, columns] = [[..."ABCD"], Array.from({ length: COLUMNS }, (_, i) => String(i + 1))];
  const wells = rows.flatMap((rowName, row) =>
    columns.map((columnName, column) => ({ path: `${rowName}/${columnName}`, row, column })),
  );
  const plate: PlateInfo = { name: "Synthetic dose response", rows, columns, wells, acquisitions: [] };
  const fields = [0, 1, 2, 3].map((i) => ({ name: String(i), left: (i % 2) * STEP, top: (i >> 1) * STEP }));
  await writeDocument(store, "", omeGroup(plateBlock(plate, fields.length)));
  for (const row of rows) await writeDocument(store, row, groupDocument());
  const conditions: Measurements[] = [];
  for (const [index, { path, row, column }] of wells.entries()) {
    const [random, side] = [new Random(index), STEP + FIELD];
    const effect = 1 / (1 + Math.exp(1.7 * (HALF_EFFECT[row]! - column)));
    const cells = growCells(side, effect, random);
    const stains = stain(cells, side, random);
    await writeDocument(store, path, omeGroup(wellBlock({ fields })));
    const measured: Measurements[] = [];
    for (const { name, left, top } of fields) {
      const pixels = photograph(stains, side, left, top, random);
      await writeField(store, joinPath(path, name), pixels, left, top);
      const nuclei = segment(cells, left, top, FIELD, pixels, MICROMETRES);
      const flat = levelsAt(left, top).map((level) => ({
        ...level,
        scale: level.scale.slice(1),
        translation: level.translation.slice(1),
      }));
      await writeNuclei(store, joinPath(path, name), nuclei, AXES.slice(1), flat);
      measured.push(...nuclei.rows);
    }
    conditions.push({
      row: rows[row]!,
      column: columns[column]!,
      compound: COMPOUNDS[row]!,
      dose: row === 0 ? "" : `${MICROMOLAR[column]} µM`,
      nuclei: measured.length,
      percent_condensed: Math.round(
        (100 * measured.filter(({ state }) => state === "condensed").length) / measured.length,
      ),
    });
  }
  await writeTable(store, "", "dose_response", conditions, { type: "condition_table" });
}
