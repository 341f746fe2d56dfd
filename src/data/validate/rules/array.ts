import { type JsonObject, listOf, objectOf } from "../../../base/json";
import { ProblemError } from "../../../base/problem";
import { parseArray, type ZarrArray } from "../../formats/zarr/array-metadata";
import { parseDataType } from "../../formats/zarr/data-type";
import { COUNT, counted, type Fault, FILLED_LIST, INDICES, listShape, OBJECT, Place, shape, TEXT } from "./place";

export interface ArrayDescription {
  faults: Fault[];
  shape: number[] | undefined;
  /** Without the byte order. */
  dtype: string | undefined;
  /** Undefined if its chunks cannot be read here. */
  readable: ZarrArray | undefined;
}

const SIZES = listShape("a list of whole numbers from 1", COUNT);
const ANYTHING = shape<unknown>("a value", () => true);
const NAMED = shape<unknown>("a name, or an object with a name", (v) => TEXT.is(v) || TEXT.is(objectOf(v).name));
const oneOf = (...values: unknown[]) =>
  shape<unknown>(values.map((value) => JSON.stringify(value)).join(" or "), (v) => values.includes(v));
const SEPARATOR = oneOf("/", ".");
const isCodec = (value: unknown) => TEXT.is(objectOf(value).id);
const COMPRESSOR = shape<unknown>("null, or an object with an id", (v) => v === null || isCodec(v));
const FILTERS = shape<unknown>(
  "null, or a list of codecs",
  (v) => v === null || (Array.isArray(v) && v.every(isCodec)),
);
const CHUNK = "the size of a chunk along each axis";

function checkRank(list: Place<unknown[]> | undefined, rank: number | undefined, code: string, noun: string): void {
  if (!list || rank === undefined || list.value.length === rank) return;
  list.error(
    code,
    `There are ${counted(list.value.length, noun)} for ${counted(rank, "dimension")}. Give one for each entry of shape.`,
  );
}

function checkV2(array: Place, rank: number | undefined): unknown {
  checkRank(array.must("chunks", SIZES, CHUNK), rank, "chunk_rank_mismatch", "chunk size");
  array.must("compressor", COMPRESSOR, "the chunks' compression, or null");
  array.must("order", oneOf("C", "F"), "the order of samples in a chunk");
  array.should("filters", FILTERS, "the chunks' filters, or null");
  array.may("dimension_separator", SEPARATOR, "the character between the indices in a chunk's name");
  return array.must("dtype", ANYTHING, `the type of the values, such as "<u2"`)?.value;
}

function checkV3(array: Place, rank: number | undefined): unknown {
  const grid = array.must("chunk_grid", OBJECT, "the way the array is cut into chunks");
  if (grid?.must("name", TEXT, `"regular"`)?.value === "regular") {
    const sizes = grid.must("configuration", OBJECT, "the chunk_shape")?.must("chunk_shape", SIZES, CHUNK);
    checkRank(sizes, rank, "chunk_rank_mismatch", "chunk size");
  }
  const keys = array.must("chunk_key_encoding", NAMED, `the way chunks are named, usually {"name": "default"}`);
  keys?.at("configuration").may("separator", SEPARATOR, "the character between the indices in a chunk's name");
  array.must("codecs", FILLED_LIST, `the chunks' codecs, at least {"name": "bytes"}`)?.items(NAMED, "a codec");
  const names = array.at("dimension_names");
  if (names.value)
    checkRank(
      new Place(listOf(names.value), names.location, array.faults),
      rank,
      "dimension_names_mismatch",
      "dimension name",
    );
  return array.must("data_type", NAMED, `the type of the values, such as "uint16"`)?.value;
}

/** The specification has a reader fail on what it must understand and does not, so such a node is never called valid. */
export function extensionFault({ code, location = "" }: ProblemError, message: string): Fault {
  return { level: "must", code, location, message };
}

/** Checks `.zarray`, or an array's `zarr.json`. */
export function describeArray(document: JsonObject, format: 2 | 3): ArrayDescription {
  const faults: Fault[] = [];
  const array = new Place(document, "", faults);
  const sizes = array.must("shape", INDICES, "the array's size along each axis")?.value;
  array.must("fill_value", ANYTHING, "the value of pixels that were never written");
  const type = (format === 2 ? checkV2 : checkV3)(array, sizes?.length);
  const dtype = parseDataType(type)?.type ?? (type === undefined ? undefined : JSON.stringify(type));
  let readable: ZarrArray | undefined;
  try {
    readable = parseArray(document, "");
  } catch (error) {
    if (!(error instanceof ProblemError)) throw error;
    const reason = error.message.replace(/([Aa])rray ""/, (_, a) => (a === "A" ? "The array" : "the array"));
    // What this reader lacks is no fault of the store.
    const lacking = error.code !== "array_metadata_invalid" || reason.includes("not supported");
    const isExtension = error.code === "unknown_extension" || error.location === "storage_transformers";
    if (isExtension) faults.push(extensionFault(error, reason));
    else if (lacking) array.report("hint", error.code, `${reason} Its chunks were not checked.`);
    else if (faults.every(({ level }) => level !== "must")) array.at("codecs").error(error.code, reason);
  }
  return { faults, shape: sizes, dtype, readable };
}
