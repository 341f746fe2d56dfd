import { expect, test } from "vitest";
import { gzip } from "../codecs/deflate";
import { NgffReader } from "../formats/ngff/reader";
import { Hierarchy } from "../formats/zarr/hierarchy";
import { readOverview } from "./contents";
import { DocumentPacker, unpackDocuments } from "./packed-documents";

const group = (ome) => ({ zarr_format: 3, node_type: "group", attributes: { ome: { version: "0.5", ...ome } } });

function pack(documents) {
  const packer = new DocumentPacker();
  for (const [key, document] of Object.entries(documents)) packer.add(key, document);
  return packer.finish();
}

const MOSAIC = pack({
  "zarr.json": group({
    multiscales: [
      {
        axes: ["y", "x"].map((name) => ({ name, type: "space" })),
        datasets: [{ path: "0", coordinateTransformations: [{ type: "scale", scale: [1, 1] }] }],
      },
    ],
  }),
  "0/zarr.json": {
    zarr_format: 3,
    node_type: "array",
    shape: [4, 4],
    data_type: "uint8",
    chunk_grid: { name: "regular", configuration: { chunk_shape: [4, 4] } },
    chunk_key_encoding: { name: "default" },
    fill_value: 0,
    codecs: [{ name: "bytes" }],
  },
});

/** The wells that each acquisition's mosaic does not stand for, given each well's channel names by acquisition. */
async function uncoveredWells(stains) {
  const paths = stains.map((_, i) => `A/${i + 1}`);
  const wells = paths.map((path, columnIndex) => ({ path, rowIndex: 0, columnIndex }));
  const columns = paths.map((_, i) => ({ name: `${i + 1}` }));
  const documents = { "zarr.json": group({ plate: { rows: [{ name: "A" }], columns, wells } }) };
  for (const [well, cycles] of stains.entries())
    for (const [cycle, labels] of cycles.entries())
      documents[`${paths[well]}/${cycle}/zarr.json`] = group({
        omero: { channels: labels.map((label) => ({ label })) },
      });
  const acquisitions = [...stains[0].keys()];
  const index = {
    zarrVersion: 3,
    plate: pack(documents),
    own: MOSAIC,
    layouts: [acquisitions.map((acquisition) => ({ name: `${acquisition}`, acquisition, size: [1, 1], corner: null }))],
    wells: Object.fromEntries(paths.map((path) => [path, 0])),
    survey: paths,
    mosaics: acquisitions.map((acquisition) => ({ acquisition, path: "", starts: {}, uncovered: [] })),
  };
  const store = { location: "", get: () => gzip(new TextEncoder().encode(JSON.stringify(index))) };
  const plate = new NgffReader(store, new Hierarchy(unpackDocuments(index.plate), 3), () => {});
  const { mosaics } = await readOverview(store, { zarrscope_overview: { version: 1 } }, plate);
  return mosaics.map(({ uncovered }) => [...uncovered]);
}

test("a mosaic does not stand for wells whose channels have other names or another order than the first", async () => {
  const stains = [[["DAPI", "GFP"]], [["DAPI", "Cy5"]], [["DAPI", "GFP"]], [["GFP", "DAPI"]]];
  expect(await uncoveredWells(stains)).toEqual([["A/2", "A/4"]]);
});

test("each acquisition has its own stains", async () => {
  const usual = [["DAPI"], ["GFP"]];
  expect(await uncoveredWells([usual, usual, [["DAPI"], ["Cy5"]]])).toEqual([[], ["A/3"]]);
});
