import { byteWidth, memoryType, type StoredType, type TypedArray, viewBytes } from "../../model/dtype";

export function halfToFloat(bits: number): number {
  const [sign, exponent, fraction] = [bits & 0x8000 ? -1 : 1, (bits >> 10) & 31, bits & 1023];
  if (exponent === 31) return fraction ? Number.NaN : sign * Number.POSITIVE_INFINITY;
  return sign * (exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24);
}

/** Reads bytes as samples. The input is never changed: it may be cached. */
export function toSamples(bytes: Uint8Array, type: StoredType, bigEndian: boolean): TypedArray {
  const width = byteWidth(type);
  let little = bytes;
  if (bigEndian && width > 1) {
    little = new Uint8Array(bytes.length);
    // Widths are powers of two, so flipping the low bits mirrors an index within its sample.
    for (let i = 0; i < bytes.length; i++) little[i] = bytes[i ^ (width - 1)]!;
  }
  if (type === "float16") return Float32Array.from(viewBytes("uint16", little) as Uint16Array, halfToFloat);
  return viewBytes(memoryType(type), little);
}
