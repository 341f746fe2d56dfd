import { halfToFloat } from "../../codecs/samples";
import { isBigInt, isFloat, isStoredType, memoryType, type Sample, type StoredType } from "../../model/dtype";

const KINDS: Record<string, string> = { u: "uint", i: "int", f: "float" };

/** Reads a Zarr v3 name ("uint16") or a NumPy one (">u2"). Undefined for what is not a real number. */
export function parseDataType(name: unknown): { type: StoredType; bigEndian: boolean } | undefined {
  if (typeof name !== "string") return undefined;
  const [, order, kind, bytes] = /^([<>|=]?)([uifb])(\d)$/.exec(name) ?? [];
  const type = !kind ? name : kind === "b" ? "bool" : `${KINDS[kind]}${Number(bytes) * 8}`;
  return isStoredType(type) ? { type, bigEndian: order === ">" } : undefined;
}

export function parseFillValue(value: unknown, type: StoredType): Sample {
  const dtype = memoryType(type);
  if (isFloat(dtype) && typeof value === "string" && /^0x[0-9a-f]+$/i.test(value)) {
    if (type === "float16") return halfToFloat(Number(value));
    if (type === "float32") return new Float32Array(Uint32Array.of(Number(value)).buffer)[0]!;
    return new Float64Array(BigUint64Array.of(BigInt(value)).buffer)[0]!;
  }
  const number = typeof value === "object" ? 0 : Number(value ?? 0);
  if (isFloat(dtype)) return number;
  const whole = Number.isFinite(number) ? Math.trunc(number) : 0;
  if (!isBigInt(dtype)) return whole;
  // JSON numbers round the largest 64-bit integer up, out of range.
  const largest = dtype === "uint64" ? 2n ** 64n - 1n : 2n ** 63n - 1n;
  return BigInt(whole) > largest ? largest : BigInt(whole);
}
