import { isBigInt, isFloat, isStoredType, memoryType, type Sample, type StoredType } from "../../../model/dtype";
import { halfToFloat } from "../../codecs/samples";

const KINDS: Record<string, string> = { u: "uint", i: "int", f: "float" };
const LARGEST_HALF = 65504;

/** Reads a Zarr v3 name ("uint16") or a NumPy one (">u2"). Undefined for what is not a real number. */
export function parseDataType(name: unknown): { type: StoredType; bigEndian: boolean } | undefined {
  if (typeof name !== "string") return undefined;
  const [, order, kind, bytes] = /^([<>|=]?)([uifb])(\d)$/.exec(name) ?? [];
  const type = !kind ? name : kind === "b" ? "bool" : `${KINDS[kind]}${Number(bytes) * 8}`;
  return isStoredType(type) ? { type, bigEndian: order === ">" } : undefined;
}

/** The value as the array's type holds it, so that it equals the samples that were filled with it. */
export function parseFillValue(value: unknown, type: StoredType): Sample {
  const dtype = memoryType(type);
  if (isFloat(dtype) && typeof value === "string" && /^0x[0-9a-f]+$/i.test(value)) {
    if (type === "float16") return halfToFloat(Number(value));
    if (type === "float32") return new Float32Array(Uint32Array.of(Number(value)).buffer)[0]!;
    return new Float64Array(BigUint64Array.of(BigInt(value)).buffer)[0]!;
  }
  const number = typeof value === "object" ? 0 : Number(value ?? 0);
  if (type === "float16") return roundToHalf(number);
  if (isFloat(dtype)) return type === "float32" ? Math.fround(number) : number;
  const whole = Number.isFinite(number) ? Math.trunc(number) : 0;
  if (!isBigInt(dtype)) return whole;
  // `parseJson` keeps long integers as their digits.
  const exact = BigInt(typeof value === "string" && /^(-?\d+|0x[0-9a-f]+)$/i.test(value) ? value : whole);
  // Writers that pass the ends of the range through a double round them out of it.
  const largest = dtype === "uint64" ? 2n ** 64n - 1n : 2n ** 63n - 1n;
  const least = -(2n ** 63n);
  if (exact > largest) return largest;
  return exact < least ? least : exact;
}

function roundToHalf(value: number): number {
  if (!Number.isFinite(value) || value === 0) return value;
  const step = 2 ** (Math.max(-14, Math.floor(Math.log2(Math.abs(value)))) - 10);
  const steps = value / step;
  const nearest = Math.round(steps);
  // A tie goes to the even neighbour.
  const rounded = (nearest - steps === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest) * step;
  return Math.abs(rounded) > LARGEST_HALF ? value * Number.POSITIVE_INFINITY : rounded;
}
