// Small stores made in memory.

import { zipSync } from "fflate";
import { crc32c } from "../../../src/base/crc";
import type { Problem } from "../../../src/base/problem";
import { type OpenOptions, openNgff } from "../../../src/data/formats/ngff/dataset";
import { storeOf } from "../../../src/data/stores/source";

/** By key: bytes, text, or what JSON is made of. */
export type Files = Record<string, unknown>;

export const FIXTURES = new URL("../../fixtures/stores/formats/", import.meta.url);
export const CORPUS = process.env.ZARRSCOPE_CORPUS;
export const NO_CORPUS = "Skipped: set ZARRSCOPE_CORPUS to the folder of the test corpus.";

export function bytesOf(file: unknown): Uint8Array<ArrayBuffer> {
  if (ArrayBuffer.isView(file)) return new Uint8Array(file.buffer, file.byteOffset, file.byteLength).slice();
  return new TextEncoder().encode(typeof file === "string" ? file : JSON.stringify(file));
}

export const memory = (files: Files, log: string[] = []) => ({
  async get(key: string) {
    log.push(key.slice(1));
    return Object.hasOwn(files, key.slice(1)) ? bytesOf(files[key.slice(1)]) : undefined;
  },
});

export async function open(source: Files | string, options: OpenOptions = {}) {
  const problems: Problem[] = [];
  const store = storeOf(typeof source === "string" ? source : memory(source));
  const dataset = await openNgff(store, { ...options, report: (problem) => problems.push(problem) });
  return { dataset, codes: () => problems.map(({ code }) => code) };
}

export const under = (folder: string, files: Files): Files =>
  Object.fromEntries(Object.entries(files).map(([key, file]) => [`${folder}/${key}`, file]));

export const axesOf = (names: string) => [...names].map((name) => ({ name, type: name === "c" ? "channel" : "space" }));
export const group = (ome: object) => ({ zarr_format: 3, node_type: "group", attributes: { ome } });
export const scale = (...values: number[]) => ({ type: "scale", scale: values });
export const translation = (...values: number[]) => ({ type: "translation", translation: values });

export const zarray = (shape: number[], chunks = shape, more = {}) => ({
  zarr_format: 2,
  shape,
  chunks,
  dtype: "|u1",
  compressor: null,
  fill_value: 0,
  order: "C",
  ...more,
});

export const arrayNode = (shape: number[], chunks = shape, more = {}) => ({
  zarr_format: 3,
  node_type: "array",
  shape,
  data_type: "uint8",
  chunk_grid: { name: "regular", configuration: { chunk_shape: chunks } },
  chunk_key_encoding: { name: "default" },
  fill_value: 0,
  codecs: [{ name: "bytes" }],
  ...more,
});

export const floats = (shape: number[], values: number[], attributes = {}): Files => ({
  "zarr.json": arrayNode(shape, shape, { data_type: "float64", attributes }),
  [["c", ...shape.map(() => 0)].join("/")]: Float64Array.from(values),
});

export const multiscale = (more = {}) => ({
  version: "0.4",
  axes: axesOf("yx"),
  datasets: [{ path: "0", coordinateTransformations: [scale(1, 1)] }],
  ...more,
});

/** 2 × 4 pixels in two chunks, of which the right one is absent. */
export const image04 = (more = {}, first = 1): Files => ({
  ".zattrs": { multiscales: [multiscale(more)] },
  "0/.zarray": zarray([2, 4], [2, 2], { dimension_separator: "/" }),
  "0/0/0": Uint8Array.of(first, 2, 3, 4),
});
export const PIXELS = [1, 2, 0, 0, 3, 4, 0, 0];

export const systems = (...names: string[]) => names.map((name) => ({ name, axes: axesOf("yx") }));

export function image06(edges: object[] = [], toPhysical: object = scale(1, 1), others = ["world"]): Files {
  const level = {
    path: "0",
    coordinateTransformations: [{ ...toPhysical, input: { path: "0" }, output: { name: "physical" } }],
  };
  const image = {
    coordinateSystems: systems(...others, "physical"),
    datasets: [level],
    coordinateTransformations: edges,
  };
  return { "zarr.json": group({ version: "0.6", multiscales: [image] }), "0/zarr.json": arrayNode([2, 4]) };
}

export function plate04(columns: number): Files {
  const names = Array.from({ length: columns }, (_, i) => String(i + 1));
  const wells = names.map((name) => ({ path: `A/${name}` }));
  const well = (name: string) =>
    under(`A/${name}`, { ".zattrs": { well: { images: [{ path: "0" }] } }, ...under("0", image04({}, Number(name))) });
  return Object.assign(
    {
      ".zattrs": { plate: { rows: [{ name: "A" }], columns: names.map((name) => ({ name })), wells } },
      "A/.zgroup": { zarr_format: 2 },
    },
    ...names.map(well),
  );
}

export const SHARD_CHUNK = 400;

/** Two chunks, each of one value. With `swapped`, the second is stored first. */
export function shardOf(values: [number, number], location: "start" | "end", swapped = false): Buffer {
  const [size, indexBytes] = [SHARD_CHUNK ** 2, 36];
  const first = location === "start" ? indexBytes : 0;
  const offsets = swapped ? [first + size, first] : [first, first + size];
  const index = bytesOf(BigUint64Array.from([offsets[0], size, offsets[1], size], BigInt));
  const checked = Buffer.concat([index, bytesOf(Uint32Array.of(crc32c(index)))]);
  const chunks = (swapped ? values.toReversed() : values).map((value) => Buffer.alloc(size, value));
  return Buffer.concat(location === "start" ? [checked, ...chunks] : [...chunks, checked]);
}

/** With its entries stored, in the order given. */
export function zipOf(files: Files): Uint8Array {
  const entries = Object.entries(files).map(([key, file]) => [key, bytesOf(file)]);
  return zipSync(Object.fromEntries(entries), { level: 0 });
}

/** A bare array of two shards, too large to be fetched whole. The first holds chunks of 1s and 2s; the second is absent. */
export function sharded(location: "start" | "end"): Files {
  const configuration = {
    chunk_shape: [SHARD_CHUNK, SHARD_CHUNK],
    codecs: [{ name: "bytes" }],
    index_codecs: [{ name: "bytes" }, { name: "crc32c" }],
    index_location: location,
  };
  return {
    "zarr.json": arrayNode([SHARD_CHUNK, 4 * SHARD_CHUNK], [SHARD_CHUNK, 2 * SHARD_CHUNK], {
      codecs: [{ name: "sharding_indexed", configuration }],
    }),
    "c/0/0": shardOf([1, 2], location),
  };
}
/** The pixels on either side of the border between the two stored chunks. */
export const ACROSS_CHUNKS: [number, [number, number]] = [0, [SHARD_CHUNK - 1, SHARD_CHUNK + 1]];
