import { type JsonObject, stringifyJson } from "../../base/json";
import { joinPath } from "../../base/path";
import { bytesOf, type DType, isFloat, type Sample, type TypedArray } from "../../model/dtype";
import { gzip } from "../codecs/deflate";
import { libraryCodec } from "../codecs/library";
import type { WritableStore } from "../stores/store";

export interface NewArray {
  shape: number[];
  chunkShape: number[];
  dtype: DType;
  axisNames: string[];
  /** gzip is the platform's own, and so keeps off a page's main thread. */
  compression: "blosc" | "gzip";
  fill?: Sample;
}

/** numcodecs.js shuffles in units of four bytes whatever the type. */
const BLOSC = { cname: "zstd", clevel: 3, shuffle: "shuffle", typesize: 4, blocksize: 0 };

export function groupDocument(attributes: JsonObject = {}): JsonObject {
  return { zarr_format: 3, node_type: "group", attributes };
}

export function arrayDocument({ shape, chunkShape, dtype, axisNames, compression, fill = 0 }: NewArray): JsonObject {
  const isJsonNumber = isFloat(dtype) ? Number.isFinite(fill) : Number.isSafeInteger(Number(fill));
  return {
    zarr_format: 3,
    node_type: "array",
    shape,
    data_type: dtype,
    chunk_grid: { name: "regular", configuration: { chunk_shape: chunkShape } },
    chunk_key_encoding: { name: "default", configuration: { separator: "/" } },
    fill_value: isJsonNumber ? Number(fill) : String(fill),
    codecs: [
      { name: "bytes", configuration: { endian: "little" } },
      { name: compression, configuration: compression === "blosc" ? BLOSC : { level: 6 } },
    ],
    dimension_names: axisNames,
  };
}

export async function writeDocument(store: WritableStore, path: string, document: JsonObject): Promise<void> {
  await store.set(joinPath(path, "zarr.json"), new TextEncoder().encode(stringifyJson(document)));
}

/** `data` is a whole chunk in C order, also at the array's edge. */
export async function writeChunk(
  store: WritableStore,
  path: string,
  array: NewArray,
  coords: number[],
  data: TypedArray,
) {
  const blosc = () => libraryCodec({ name: "blosc", configuration: { ...BLOSC, shuffle: 1 } });
  const bytes = array.compression === "gzip" ? await gzip(bytesOf(data)) : await (await blosc()).encode(bytesOf(data));
  await store.set(joinPath(path, "c", ...coords.map(String)), bytes);
}
