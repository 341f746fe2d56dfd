import { byteWidth, memoryType, type StoredType } from "../../model/dtype";
import { type ArrayInfo, type ChunkEncoding, type CodecStep, product } from "../../model/image";
import { type JsonObject, listOf, objectOf, textOf } from "../../model/json";
import { formatBytes, LIMITS } from "../../model/limits";
import { ProblemError } from "../../model/problem";
import { addStep, unknownCodec } from "./codec-steps";
import { parseDataType, parseFillValue } from "./data-type";

export interface Sharding {
  /** Inner chunks along each axis of a shard. */
  grid: number[];
  indexAtStart: boolean;
  indexBytes: number;
  indexEncoding: ChunkEncoding;
  /** Axes from slowest to fastest in the index, which differ from C order under a transpose. */
  order: number[];
}

export interface ZarrArray extends ArrayInfo {
  keyPrefix: "" | "c";
  separator: string;
  sharding?: Sharding;
}

/** Reads `.zarray`, or an array's `zarr.json`. */
export function parseArray(document: JsonObject, path: string): ZarrArray {
  const v3 = document.zarr_format === 3 || "data_type" in document;
  const typeName = v3 ? document.data_type : document.dtype;
  const dataType = parseDataType(typeName);
  if (!dataType) {
    const message = `Array "${path}" has the data type ${JSON.stringify(typeName)}; only integers and floats can be shown.`;
    throw new ProblemError("unsupported_data_type", path, message);
  }
  const shape = sizes(document.shape, 0, path, "shape");
  const layout = v3 ? layoutV3(document, dataType.type, shape, path) : layoutV2(document, dataType, shape, path);
  const chunkBytes = product(layout.encoding.shape) * byteWidth(dataType.type);
  if (chunkBytes > LIMITS.chunkBytes) {
    const sizes = `${formatBytes(chunkBytes)} each; the limit is ${formatBytes(LIMITS.chunkBytes)}`;
    throw new ProblemError(
      "limit_exceeded",
      path,
      `The chunks of array "${path}" are ${sizes}. Write it with smaller chunks.`,
    );
  }
  const fill = parseFillValue(document.fill_value, dataType.type);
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

function invalid(path: string, location: string, fault: string): ProblemError {
  return new ProblemError("array_metadata_invalid", path, `Array "${path}": ${fault}. Mend its metadata.`, {
    location,
  });
}

function sizes(value: unknown, least: number, path: string, location: string, rank?: number): number[] {
  if (!Array.isArray(value) || !value.every((size) => Number.isSafeInteger(size) && size >= least)) {
    throw invalid(path, location, `${location} must be a list of whole numbers of at least ${least}`);
  }
  if (value.length > LIMITS.axes)
    throw invalid(path, location, `more than ${LIMITS.axes} dimensions are not supported`);
  if (rank !== undefined && value.length !== rank) {
    throw invalid(path, location, `${location} has ${value.length} entries but the shape has ${rank}`);
  }
  return value;
}

function plainEncoding(type: StoredType, shape: number[], order = shape.map((_, axis) => axis)): ChunkEncoding {
  return { type, shape, order, bigEndian: false, filters: [], compressors: [] };
}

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

function stepOf(codec: unknown): CodecStep {
  const name = textOf(codec) ?? textOf(objectOf(codec).name) ?? "";
  return { name: name.replace(/^numcodecs\./, ""), configuration: objectOf(objectOf(codec).configuration) };
}

function layoutV3(document: JsonObject, type: StoredType, shape: number[], path: string): Layout {
  if (listOf(document.storage_transformers).length > 0) {
    throw invalid(path, "storage_transformers", "storage transformers are not supported");
  }
  const grid = stepOf(document.chunk_grid);
  if (grid.name !== "regular") throw invalid(path, "chunk_grid", `the chunk grid "${grid.name}" is not supported`);
  const outer = sizes(grid.configuration.chunk_shape, 1, path, "chunk_shape", shape.length);
  const keys = stepOf(document.chunk_key_encoding ?? "default");
  if (keys.name !== "default" && keys.name !== "v2") {
    throw invalid(path, "chunk_key_encoding", `the chunk key encoding "${keys.name}" is not supported`);
  }
  const keyPrefix = keys.name === "v2" ? "" : "c";
  const separator = (keys.configuration.separator ?? (keyPrefix ? "/" : ".")) === "/" ? "/" : ".";
  const codecs = listOf(document.codecs).map(stepOf);
  const at = codecs.findIndex((codec) => codec.name === "sharding_indexed");
  if (at < 0) return { keyPrefix, separator, encoding: pipeline(codecs, plainEncoding(type, outer), path) };

  const around = codecs.find((codec, i) => i > at || (i < at && codec.name !== "transpose"));
  if (around) throw unknownCodec(`${around.name} around a shard`, path);
  const { order } = pipeline(codecs.slice(0, at), plainEncoding(type, outer), path);
  const settings = codecs[at]!.configuration;
  const transposed = sizes(settings.chunk_shape, 1, path, "the shard's chunk_shape", shape.length);
  const inner = shape.map((_, axis) => transposed[order.indexOf(axis)]!);
  const counts = outer.map((size, axis) => size / inner[axis]!);
  if (!counts.every(Number.isInteger)) throw invalid(path, "codecs", "the inner chunks do not divide the shard evenly");
  const indexCodecs = listOf(settings.index_codecs).map(stepOf);
  const indexEncoding = pipeline(
    indexCodecs,
    plainEncoding("uint64", [...order.map((axis) => counts[axis]!), 2]),
    path,
  );
  const packed = [...indexEncoding.filters, ...indexEncoding.compressors].find(({ name }) => name !== "crc32c");
  if (packed) throw unknownCodec(`${packed.name} on a shard's index`, path);
  const indexBytes = product(counts) * 16 + 4 * indexEncoding.compressors.length;
  if (indexBytes > LIMITS.shardIndexBytes) {
    throw new ProblemError(
      "limit_exceeded",
      path,
      `The shards of array "${path}" hold too many chunks (${product(counts)}). Write it with smaller shards.`,
    );
  }
  return {
    keyPrefix,
    separator,
    encoding: pipeline(listOf(settings.codecs).map(stepOf), plainEncoding(type, inner, order), path),
    sharding: { grid: counts, indexAtStart: settings.index_location === "start", indexBytes, indexEncoding, order },
  };
}

function pipeline(codecs: CodecStep[], encoding: ChunkEncoding, path: string): ChunkEncoding {
  for (const step of codecs) {
    if (step.name === "bytes" || step.name === "endian") encoding.bigEndian = step.configuration.endian === "big";
    else if (step.name === "transpose") {
      // Differences are undone in stored order, which is the writer's only if nothing moved the samples afterwards.
      if (encoding.filters.some(({ name }) => name === "delta")) throw unknownCodec("transpose after delta", path);
      encoding.order = transpose(encoding.order, step.configuration.order, path);
    } else addStep(encoding, step, path, false);
  }
  return encoding;
}

function transpose(order: number[], permutation: unknown, path: string): number[] {
  if (permutation === "C") return order;
  if (permutation === "F") return order.toReversed();
  const axes = sizes(permutation, 0, path, "the transpose order", order.length);
  if (!order.every((_, axis) => axes.includes(axis)))
    throw invalid(path, "codecs", "the transpose order repeats an axis");
  return axes.map((axis) => order[axis]!);
}
