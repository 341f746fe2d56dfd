export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export const objectOf = (value: unknown): JsonObject => (isObject(value) ? value : {});
export const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

/** Names and labels are sometimes written as numbers. */
export function textOf(value: unknown): string | undefined {
  return typeof value === "string" ? value : typeof value === "number" ? String(value) : undefined;
}

/** A finite number, quoted or not. */
export function numberOf(value: unknown): number | undefined {
  const number = typeof value === "string" && value.trim() !== "" ? Number(value) : value;
  return typeof number === "number" && Number.isFinite(number) ? number : undefined;
}

/** A boolean, also as Python prints it or as 0 or 1. */
export function booleanOf(value: unknown): boolean | undefined {
  const text = String(value).trim().toLowerCase();
  return text === "true" || text === "1" ? true : text === "false" || text === "0" ? false : undefined;
}

/** The object without its undefined values, so that spreading it overrides only what is known. */
export function defined<T extends object>(object: T): { [K in keyof T]?: Exclude<T[K], undefined> } {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as never;
}

const LONG_FILL_VALUE = /("fill_value"\s*:\s*)(-?\d{16,20})(?![\d.eE])/g;
const QUOTED_FILL_VALUE = /("fill_value":)"(-?\d{16,20})"/g;
const fitsDouble = (digits: string) => Number.isSafeInteger(Number(digits));

/** Strict JSON. A `fill_value` that a double would round, as 64-bit arrays have, becomes a string of its digits. */
export function parseJson(text: string): unknown {
  const quote = (whole: string, key: string, digits: string) => (fitsDouble(digits) ? whole : `${key}"${digits}"`);
  return JSON.parse(text.replace(LONG_FILL_VALUE, quote));
}

/** The reverse of `parseJson`. */
export function stringifyJson(value: unknown): string {
  const unquote = (whole: string, key: string, digits: string) => (fitsDouble(digits) ? whole : key + digits);
  return JSON.stringify(value).replace(QUOTED_FILL_VALUE, unquote);
}

const STRING_OR_EXTRA =
  /"[^"\\]*(?:\\.[^"\\]*)*"?|\/\*[\s\S]*?(?:\*\/|$)|\/\/[^\n]*|-?\bInfinity\b|\bNaN\b|,(?=\s*[\]}])/g;

/**
 * JSON, allowing comments, trailing commas, and the bare NaN and Infinity that Python writes; those become strings,
 * as in Zarr.
 */
export function parseLenientJson(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    const mend = (m: string) => (m[0] === '"' ? m : m[0] === "/" || m === "," ? "" : `"${m}"`);
    return parseJson(text.replace(STRING_OR_EXTRA, mend));
  }
}

/** Whether parsed JSON nests more than `limit` deep, which would overflow the stack of whatever walks it. */
export function nestsDeeper(value: unknown, limit: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return limit === 0 || Object.values(value).some((part) => nestsDeeper(part, limit - 1));
}
