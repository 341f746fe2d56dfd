import { numberOf } from "../../../base/json";
import { ProblemError } from "../../../base/problem";
import { byteWidth, type StoredType } from "../../../model/dtype";
import type { ChunkEncoding, CodecStep } from "../../../model/image";
import type { CodecName } from "../../codecs/decode";
import { encodedType } from "../../codecs/filters";
import { parseDataType } from "./data-type";

/** The codecs that Zarr metadata may name, which it does as the decoder's table does. */
export const COMPRESSORS: string[] = [
  "blosc",
  "zstd",
  "lz4",
  "gzip",
  "zlib",
  "bz2",
  "lzma",
  "shuffle",
  "crc32c",
  "crc32",
  "adler32",
  "fletcher32",
] satisfies CodecName[];
export const FILTERS = ["delta", "bitround", "fixedscaleoffset", "quantize", "astype"];

const LZMA_XZ_FORMAT = 1;

export function unknownCodec(name: string, path: string): ProblemError {
  const advice = "Write the array with blosc, zstd, gzip, zlib, lz4 or no compression.";
  return new ProblemError(
    "unknown_codec",
    path,
    `Array "${path}" uses the codec "${name}", which is not supported. ${advice}`,
  );
}

export function plainEncoding(type: StoredType, shape: number[], order = shape.map((_, axis) => axis)): ChunkEncoding {
  return { type, shape, order, bigEndian: false, filters: [], compressors: [] };
}

/** Appends a codec to an encoding, or refuses it. In Zarr v2 a filter's types also say the byte order. */
export function addStep(encoding: ChunkEncoding, step: CodecStep, path: string, v2: boolean): void {
  const { name, configuration } = step;
  if (name === "lzma" && (configuration.format ?? LZMA_XZ_FORMAT) !== LZMA_XZ_FORMAT) {
    throw unknownCodec("lzma outside an xz container", path);
  }
  if (COMPRESSORS.includes(name)) return void encoding.compressors.push(step);
  if (!FILTERS.includes(name)) throw unknownCodec(name, path);
  if (encoding.compressors.length > 0) throw unknownCodec(`${name} after ${encoding.compressors[0]!.name}`, path);

  const current = { type: encodedType(encoding), bigEndian: encoding.bigEndian };
  const [givenName, writtenName] = [
    configuration.decode_dtype ?? configuration.dtype,
    configuration.encode_dtype ?? configuration.astype,
  ];
  const given = givenName ? parseDataType(givenName) : current;
  const written = writtenName ? parseDataType(writtenName) : given;
  const sameOrder = !v2 || byteWidth(current.type) === 1 || given?.bigEndian === current.bigEndian;
  // Sums in half precision would have to be rounded at every step, as the writer's were.
  const halfSums = current.type === "float16" && (name === "delta" || name === "fixedscaleoffset");
  if (!written || given?.type !== current.type || !sameOrder || halfSums) {
    throw unknownCodec(
      `${name} from ${JSON.stringify(givenName ?? current.type)} on ${current.type} values`.replaceAll('"', ""),
      path,
    );
  }
  const [scale, offset] = [numberOf(configuration.scale), numberOf(configuration.offset) ?? 0];
  if (name === "fixedscaleoffset" && !scale) throw unknownCodec(`${name} without a scale`, path);
  encoding.filters.push({
    name,
    configuration: { ...(scale && { scale, offset }), ...(written.type !== current.type && { encoded: written.type }) },
  });
  if (v2) encoding.bigEndian = written.bigEndian;
}
