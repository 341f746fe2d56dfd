import { type JsonObject, listOf, objectOf, textOf } from "../../../base/json";
import { formatBytes, LIMITS } from "../../../base/limits";
import { ProblemError } from "../../../base/problem";
import { byteWidth, memoryType, type Sample, type StoredType } from "../../../model/dtype";
import { type ArrayInfo, product } from "../../../model/image";
import type { ShardLayout } from "../../codecs/shard-index";
import { parseCodecs, stepOf } from "./codec-chain";
import { addStep, plainEncoding } from "./codec-steps";
import { parseDataType, parseFillValue } from "./data-type";
import { extensionName, extensionRefusal, mayIgnore } from "./extensions";
import { invalidArray, sizes } from "./metadata-checks";

export interface Sharding {
  /** Innermost chunks along each axis of a stored file. */
  grid: number[];
  /** The file's own, then those of the shards inside it. */
  layouts: ShardLayout[];
}

export interface ZarrArray extends ArrayInfo {
  keyPrefix: "" | "c";
  separator: string;
  sharding?: Sharding;
}

/** Reads `.zarray`, or an array's `zarr.json`. */
export function parseArray(document: JsonObject, path: string): ZarrArray {
  const v3 = document.zarr_format === 3 || "data_type" in document;
  const refusal = v3 && extensionRefusal(document, path);
  if (refusal) throw refusal;
  const typeName = v3 ? document.data_type : document.dtype;
  const dataType = parseDataType(typeName);
  if (!dataType) {
    const message = `Array "${path}" has the data type ${JSON.stringify(typeName)}; only integers and floats can be shown.`;
    throw new ProblemError("unsupported_data_type", path, message);
  }
  const shape = sizes(document.shape, 0, path, "shape");
  const fill = parseFillValue(document.fill_value, dataType.type);
  const layout = v3 ? layoutV3(document, dataType.type, shape, fill, path) : layoutV2(document, dataType, shape, path);
  const chunkBytes = product(layout.encoding.shape) * byteWidth(dataType.type);
  if (chunkBytes > LIMITS.chunkBytes) {
    const sizes = `${formatBytes(chunkBytes)} each; the limit is ${formatBytes(LIMITS.chunkBytes)}`;
    throw new ProblemError(
      "limit_exceeded",
      path,
      `The chunks of array "${path}" are ${sizes}. Write it with smaller chunks.`,
    );
  }
  const signature = digest(JSON.stringify([shape, String(fill), layout]));
  return { shape, chunkShape: layout.encoding.shape, dtype: memoryType(dataType.type), fill, signature, ...layout };
}

/** Short, because it is part of the key of every chunk and tile. Two 32-bit hashes, to make collisions remote. */
export function digest(text: string): string {
  let [a, b] = [0x811c9dc5, 0];
  for (let i = 0; i < text.length; i++) {
    a = Math.imul(a ^ text.charCodeAt(i), 0x01000193);
    b = (Math.imul(b, 65599) + text.charCodeAt(i)) | 0;
  }
  return (a >>> 0).toString(36) + (b >>> 0).toString(36);
}

type Layout = Pick<ZarrArray, "encoding" | "keyPrefix" | "separator" | "sharding">;

function layoutV2(
  document: JsonObject,
  type: { type: StoredType; bigEndian: boolean },
  shape: number[],
  path: string,
): Layout {
  const encoding = { ...plainEncoding(type.type, sizes(document.chunks, 1, path, "chunks", shape.length)), ...type };
  if (document.order === "F") encoding.order.reverse();
  for (const codec of [...listOf(document.filters), document.compressor].filter(Boolean)) {
    const { id, ...configuration } = objectOf(codec);
    addStep(encoding, { name: textOf(id ?? codec) ?? "", configuration }, path, true);
  }
  return { encoding, keyPrefix: "", separator: document.dimension_separator === "/" ? "/" : "." };
}

function layoutV3(document: JsonObject, type: StoredType, shape: number[], fill: Sample, path: string): Layout {
  const transformer = listOf(document.storage_transformers).find((each) => !mayIgnore(each));
  if (transformer !== undefined) {
    const fault = `the storage transformer "${extensionName(transformer)}" is not supported`;
    throw invalidArray(path, "storage_transformers", fault);
  }
  const grid = stepOf(document.chunk_grid);
  if (grid.name !== "regular") throw invalidArray(path, "chunk_grid", `the chunk grid "${grid.name}" is not supported`);
  const outer = sizes(grid.configuration.chunk_shape, 1, path, "chunk_shape", shape.length);
  const keys = stepOf(document.chunk_key_encoding ?? "default");
  if (keys.name !== "default" && keys.name !== "v2") {
    throw invalidArray(path, "chunk_key_encoding", `the chunk key encoding "${keys.name}" is not supported`);
  }
  const keyPrefix = keys.name === "v2" ? "" : "c";
  const separator = (keys.configuration.separator ?? (keyPrefix ? "/" : ".")) === "/" ? "/" : ".";
  const { layouts, encoding } = parseCodecs(document.codecs, plainEncoding(type, outer), fill, path);
  if (layouts.length === 0) return { keyPrefix, separator, encoding };
  const chunksInFile = outer.map((size, axis) => size / encoding.shape[axis]!);
  return { keyPrefix, separator, encoding, sharding: { grid: chunksInFile, layouts } };
}
