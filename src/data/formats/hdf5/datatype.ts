import { LIMITS } from "../../../base/limits";
import { isStoredType, type StoredType } from "../../../model/dtype";
import { type Cursor, Malformed } from "./cursor";

export type Datatype = { bytes: number } & (
  | { kind: "number"; type: StoredType; bigEndian: boolean }
  | { kind: "text" | "heapText" }
  | { kind: "array"; shape: number[]; element: Datatype }
  | { kind: "other"; name: string }
);

const CLASSES = "integer float time string bitfield opaque compound reference enum variable-length array".split(" ");

export function parseDatatype(message: Cursor, depth = 0): Datatype {
  if (depth > 8) throw new Malformed("a data type has no end");
  const [first, bits, bytes] = [message.uint(1), message.uint(3), message.uint(4)];
  const [name = "unknown", version] = [CLASSES[first & 15], first >> 4];
  if (name === "integer" || name === "bitfield" || name === "float") {
    const type = `${name === "float" ? "float" : name === "integer" && bits & 8 ? "int" : "uint"}${bytes * 8}`;
    const [offset, precision] = [message.uint(2), message.uint(2)];
    // Fewer bits than bytes are harmless where the spare ones are high zeros. bfloat16 has another exponent.
    const packed = offset > 0 || (precision !== bytes * 8 && !type.startsWith("uint"));
    const unusual = type === "float16" && message.skip(1).uint(1) !== 5;
    if (!isStoredType(type) || packed || unusual)
      return { kind: "other", name: `non-standard ${precision}-bit ${name}`, bytes };
    return { kind: "number", type, bigEndian: (bits & 1) === 1, bytes };
  }
  if (name === "enum") return parseDatatype(message, depth + 1);
  if (name === "string") return { kind: "text", bytes };
  if (name === "variable-length" && (bits & 15) === 1) return { kind: "heapText", bytes };
  if (name !== "array") return { kind: "other", name, bytes };
  const rank = message.uint(1);
  message.skip(version < 3 ? 3 : 0);
  const shape = Array.from({ length: rank }, () => message.uint(4));
  return { kind: "array", shape, element: parseDatatype(message.skip(version < 3 ? 4 * rank : 0), depth + 1), bytes };
}

export interface Dataspace {
  shape: number[];
  /** `NONE` along an axis that may grow without limit. */
  largest: number[];
}

export function parseDataspace(message: Cursor): Dataspace {
  const [version, rank, flags, kind] = [message.uint(1), message.uint(1), message.uint(1), message.uint(1)];
  if (version > 1 && kind === 2) return { shape: [0], largest: [0] };
  message.skip(version === 1 ? 4 : 0);
  const sizes = () => Array.from({ length: rank }, () => message.length());
  const shape = sizes();
  if (rank > LIMITS.axes || !shape.every((size) => size >= 0 && Number.isSafeInteger(size))) {
    throw new Malformed("a dataset has an impossible shape");
  }
  return { shape, largest: flags & 1 ? sizes() : shape };
}
