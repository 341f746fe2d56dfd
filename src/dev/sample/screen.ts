// A synthetic screen: its plates, their list, and the sheets that a screener would have.
import { joinPath } from "../../base/path";
import type { WritableStore } from "../../data/stores/store";
import { multiscalesBlock, omeGroup, omeroBlock, plateBlock, wellBlock } from "../../data/write/ome-metadata";
import { arrayDocument, groupDocument, type NewArray, writeChunk, writeDocument } from "../../data/write/zarr-array";
import type { RenderingDefinition } from "../../model/rendering";
import type { Measurements } from "./nuclei";
import { AXES } from "./plate";
import { Random } from "./random";
import { COLUMNS, MAPS, PLATES, type PlateDesign, ROWS, responseOf, type Treatment } from "./screen-design";
import { makeStamps, type Stamp, stampField } from "./stamps";

const FIELD = 128;
const MICROMETRES = 1.3;
const LEVEL = { path: "0", scale: [1, MICROMETRES, MICROMETRES], translation: [0, 0, 0] };
const SHAPE = [3, FIELD, FIELD];
const ARRAY: NewArray = { shape: SHAPE, chunkShape: SHAPE, dtype: "uint8", axisNames: [..."cyx"], compression: "gzip" };
const RENDERING: RenderingDefinition = {
  channels: {
    0: { label: "DNA", color: "#2f6bff", visible: true, window: [0, 110] },
    1: { label: "Actin", color: "#19e05a", visible: true, window: [0, 120] },
    2: { label: "Mitochondria", color: "#ff3d8b", visible: true, window: [0, 130] },
  },
  ranges: { 0: [0, 255], 1: [0, 255], 2: [0, 255] },
};

const folderOf = ({ name }: PlateDesign) => `${name}.ome.zarr`;
const wellPath = ({ row, column }: Treatment) => `${ROWS[row]}/${COLUMNS[column]}`;
const wellName = ({ row, column }: Treatment) => ROWS[row] + COLUMNS[column]!.padStart(2, "0");
const mean = (values: number[]) => Number((values.reduce((sum, value) => sum + value) / values.length).toFixed(1));

function writeSheet(store: WritableStore, name: string, rows: Measurements[]): Promise<void> {
  const lines = [Object.keys(rows[0]!), ...rows.map(Object.values)];
  return store.set(name, new TextEncoder().encode(`${lines.join("\n")}\n`));
}

async function writeWell(store: WritableStore, path: string, pixels: Uint8Array): Promise<void> {
  const image = { ...multiscalesBlock("synthetic cells", AXES, [LEVEL], "none"), ...omeroBlock(RENDERING, AXES) };
  await Promise.all([
    writeDocument(store, path, omeGroup(wellBlock({ fields: [{ name: "0" }] }))),
    writeDocument(store, joinPath(path, "0"), omeGroup(image)),
    writeDocument(store, joinPath(path, "0/0"), arrayDocument(ARRAY)),
    writeChunk(store, joinPath(path, "0/0"), ARRAY, [0, 0, 0], pixels),
  ]);
}

function measure(stamps: Stamp[]): Measurements {
  const cells = stamps.map(({ cell }) => cell);
  return {
    cell_count: cells.length,
    percent_condensed: mean(cells.map(({ stress }) => (stress > 0.5 ? 100 : 0))),
    // A cell's own sizes are in pixels of half the size.
    nuclear_area_um2: mean(cells.map(({ nucleus }) => Math.PI * nucleus[0] * nucleus[1] * (MICROMETRES / 2) ** 2)),
  };
}

export async function writeSampleScreen(store: WritableStore): Promise<void> {
  const { healthy, stressed } = makeStamps();
  const results: Measurements[] = [];
  for (const [index, plate] of PLATES.entries()) {
    const random = new Random(100 + index);
    const folder = folderOf(plate);
    const wells = MAPS[plate.map].map((well) => ({ ...well, path: wellPath(well) }));
    const info = { name: `Synthetic ${plate.name}`, rows: ROWS, columns: COLUMNS, wells, acquisitions: [] };
    await writeDocument(store, folder, omeGroup(plateBlock(info, 1)));
    for (const row of ROWS) await writeDocument(store, joinPath(folder, row), groupDocument());
    const writes = wells.map((well) => {
      const response = responseOf(plate, well, random);
      const stamps = Array.from({ length: response.count }, (_, i) => {
        const kind = i < response.stressed ? stressed : healthy;
        return kind[Math.floor(random.next() * kind.length)]!;
      });
      results.push({ plate: plate.name, well: wellName(well), ...measure(stamps) });
      return writeWell(store, joinPath(folder, well.path), stampField(stamps, FIELD, random));
    });
    await Promise.all(writes);
  }
  const list = PLATES.map((plate) => ({
    name: plate.name,
    path: folderOf(plate),
    batch: plate.batch,
    "cell line": plate.cellLine,
    library: plate.map,
  }));
  const barcodes = PLATES.map(({ name, map }) => ({ Assay_Plate_Barcode: name, Plate_Map_Name: map }));
  const maps = Object.entries(MAPS).flatMap(([name, wells]) =>
    wells.map((well) => ({
      plate_map_name: name,
      well_position: wellName(well),
      compound: well.compound,
      gene: well.gene,
      control_type: well.control,
    })),
  );
  await writeSheet(store, "plates.csv", list);
  await writeSheet(store, "barcodes.csv", barcodes);
  await writeSheet(store, "plate-maps.csv", maps);
  await writeSheet(store, "results.csv", results);
}
