import { parse } from "reference-spec-reader";
import { isObject, type JsonObject, listOf, objectOf, parseLenientJson } from "../../base/json";
import { messageOf, ProblemError } from "../../base/problem";
import { decodeText } from "../../base/text";
import { renderTemplate } from "./reference-templates";
import type { ByteRange } from "./store";

export const REFERENCE_FILE_BYTES = 256 * 2 ** 20;
/** Each is worked out when the file opens. */
const MOST_GENERATED = 200_000;

/** The bytes themselves, or where they are. */
export type Reference = Uint8Array | { url: string; range?: ByteRange };

export interface References {
  keys(): Iterable<string>;
  get(key: string): Reference | undefined;
}

function countOf(dimension: unknown): number {
  if (Array.isArray(dimension)) return dimension.length;
  const { start = 0, stop, step = 1 } = objectOf(dimension) as Record<string, number>;
  const whole = [start, stop, step].every(Number.isSafeInteger);
  if (!whole || step < 1 || stop! <= start) throw new Error('a range in "gen" is empty or not of whole numbers');
  return Math.ceil((stop! - start) / step);
}

function expand(document: JsonObject): Map<string, unknown> {
  if (!("version" in document)) return new Map(Object.entries(document));
  if (document.version !== 1) throw new Error(`it has version ${document.version}, and only 0 and 1 are known`);
  const counts = listOf(document.gen).flatMap((rule) => {
    const sides = Object.values(objectOf(objectOf(rule).dimensions)).map(countOf);
    return [...sides, sides.reduce((a, b) => a * b, 1)];
  });
  if (counts.reduce((a, b) => a + b, 0) > 2 * MOST_GENERATED || counts.some((count) => count > MOST_GENERATED))
    throw new Error(`its "gen" makes more than ${MOST_GENERATED} references`);
  // Metadata may be written as JSON itself, which the library does not expect.
  const refs = Object.entries(objectOf(document.refs)).map(([key, value]) => [
    key,
    isObject(value) ? JSON.stringify(value) : value,
  ]);
  return parse({ ...document, refs: Object.fromEntries(refs) } as never, renderTemplate);
}

function referenceOf(key: string, value: unknown): Reference {
  const broken = () =>
    new ProblemError("reference_broken", key, `The reference for ${key} is malformed. Make the reference file again.`);
  if (isObject(value)) return new TextEncoder().encode(JSON.stringify(value));
  if (typeof value === "string") {
    if (!value.startsWith("base64:")) return new TextEncoder().encode(value);
    try {
      return Uint8Array.from(atob(value.slice("base64:".length)), (letter) => letter.charCodeAt(0));
    } catch {
      throw broken();
    }
  }
  const [url, ...range] = listOf(value) as [unknown, ...number[]];
  if (typeof url !== "string") throw broken();
  if (range.length === 0) return { url };
  if (range.length !== 2 || !range.every((number) => Number.isSafeInteger(number) && number >= 0)) throw broken();
  return { url, range: { offset: range[0]!, length: range[1]! } };
}

/** Reads a kerchunk reference file of version 0 or 1. */
export function parseReferences(bytes: Uint8Array, name: string): References {
  try {
    const all = expand(objectOf(parseLenientJson(decodeText(bytes))));
    if (![".zgroup", ".zarray", ".zattrs", "zarr.json"].some((key) => all.has(key)))
      throw new Error("it names no Zarr metadata");
    return { keys: () => all.keys(), get: (key) => (all.has(key) ? referenceOf(key, all.get(key)) : undefined) };
  } catch (error) {
    const message = `${name} cannot be read as a kerchunk reference file: ${messageOf(error)}. Check that it is the right file.`;
    throw new ProblemError("references_invalid", name, message, { cause: error });
  }
}
