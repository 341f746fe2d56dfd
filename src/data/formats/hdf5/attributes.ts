import { isObject, type JsonObject, nestsDeeper } from "../../../base/json";
import { LIMITS } from "../../../base/limits";
import { decodeText } from "../../../base/text";
import { product } from "../../../model/image";
import { toSamples } from "../../codecs/samples";
import { type Cursor, Malformed } from "./cursor";
import { type Datatype, parseDataspace, parseDatatype } from "./datatype";
import type { Hdf5File } from "./file";
import { denseMessages } from "./fractal-heap";
import { followShared, MESSAGE, type ObjectHeader } from "./object-header";

/** An attribute with more values is data, not metadata, and is left out. */
const MOST_VALUES = 65_536;
const padded = (bytes: number) => Math.ceil(bytes / 8) * 8;

/** Numbers and text, alone or in lists. Attributes of other types are left out. */
export async function readAttributes(header: ObjectHeader): Promise<JsonObject> {
  const { file } = header;
  const [info] = header.all(MESSAGE.attributeInfo);
  info?.skip(info.skip(1).uint(1) & 1 ? 2 : 0);
  const dense = info ? await denseMessages(file, info, (record) => record.part(8)) : [];
  const entries = await Promise.all([...header.all(MESSAGE.attribute), ...dense].map((m) => readAttribute(file, m)));
  const { N5_JSON_ROOT: gathered, ...own } = Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  return { ...own, ...(isObject(gathered) && gathered) };
}

async function readAttribute(file: Hdf5File, message: Cursor): Promise<[string, unknown]> {
  const [version, flags] = [message.uint(1), message.uint(1)];
  const size = () => (version === 1 ? padded(message.uint(2)) : message.uint(2));
  const [nameBytes, typeBytes, spaceBytes] = [size(), size(), size()];
  const name = message.skip(version === 3 ? 1 : 0).text(nameBytes);
  const field = (bytes: number, bit: number, type: number) =>
    version > 1 && flags & bit ? followShared(file, message.part(bytes), type) : message.part(bytes);
  const type = parseDatatype(await field(typeBytes, 1, MESSAGE.datatype));
  const { shape } = parseDataspace(await field(spaceBytes, 2, MESSAGE.dataspace));
  const value = await readValue(file, message, type, shape);
  return [name, typeof value === "string" ? structured(value) : value];
}

async function readValue(file: Hdf5File, data: Cursor, type: Datatype, shape: number[]): Promise<unknown> {
  if (type.kind === "array") return readValue(file, data, type.element, [...shape, ...type.shape]);
  const count = product(shape);
  if (type.kind === "other" || count === 0) return undefined;
  // Imaris writes text as a list of single characters.
  if (type.kind === "text" && type.bytes === 1 && shape.length === 1) {
    return decodeText(data.take(count).filter((byte) => byte !== 0));
  }
  if (count > MOST_VALUES) return undefined;
  if (type.kind === "number") {
    const samples = toSamples(data.take(count * type.bytes).slice(), type.type, type.bigEndian);
    return nested(Array.from(samples as ArrayLike<number | bigint>, Number), shape);
  }
  const parts = Array.from({ length: count }, () => data.part(type.bytes));
  const texts = parts.map(async (part) => (type.kind === "text" ? part.text(type.bytes) : heapText(file, part)));
  return nested(await Promise.all(texts), shape);
}

function nested(values: unknown[], [size, ...rest]: number[]): unknown {
  if (size === undefined) return values[0];
  const step = product(rest);
  return Array.from({ length: size }, (_, i) => nested(values.slice(i * step, (i + 1) * step), rest));
}

async function heapText(file: Hdf5File, id: Cursor): Promise<string> {
  const [length, address, index] = [id.uint(4), id.address(), id.uint(4)];
  if (length === 0) return "";
  const size = (await file.read(address, 16)).expect("GCOL").skip(4).length();
  for (const heap = (await file.read(address, size)).skip(16); heap.left >= 16; ) {
    const head = heap.part(16);
    const [own, bytes] = [head.uint(2), head.skip(6).length()];
    if (own === index) return heap.text(bytes);
    heap.skip(padded(bytes));
  }
  throw new Malformed("an attribute's text is missing");
}

/** ilastik and n5-hdf5 write objects and lists as JSON. Text that would parse as anything else stays text. */
function structured(text: string): unknown {
  if (!/^\s*[[{]/.test(text)) return text;
  try {
    const value = JSON.parse(text);
    return nestsDeeper(value, LIMITS.metadataDepth) ? text : value;
  } catch {
    return text;
  }
}
