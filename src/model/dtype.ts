const ARRAYS = {
  uint8: Uint8Array,
  int8: Int8Array,
  uint16: Uint16Array,
  int16: Int16Array,
  uint32: Uint32Array,
  int32: Int32Array,
  uint64: BigUint64Array,
  int64: BigInt64Array,
  float32: Float32Array,
  float64: Float64Array,
} as const;

/** The type of samples in memory and on the GPU. */
export type DType = keyof typeof ARRAYS;
/** The type in the file. bool is held as uint8 and float16 as float32, both without loss. */
export type StoredType = DType | "bool" | "float16";
export type Sample = number | bigint;
export type TypedArray =
  | Uint8Array
  | Int8Array
  | Uint16Array
  | Int16Array
  | Uint32Array
  | Int32Array
  | BigUint64Array
  | BigInt64Array
  | Float32Array
  | Float64Array;

/** A typed array seen without its element type, for code that only moves or compares samples. */
export interface Samples {
  [index: number]: Sample;
  readonly length: number;
  subarray(start: number, end?: number): Samples;
  set(source: Samples, offset?: number): void;
  fill(value: Sample, start?: number, end?: number): void;
}

export const samplesOf = (data: TypedArray) => data as unknown as Samples;

export function isStoredType(name: string): name is StoredType {
  return Object.hasOwn(ARRAYS, name) || name === "bool" || name === "float16";
}

export function memoryType(stored: StoredType): DType {
  return stored === "bool" ? "uint8" : stored === "float16" ? "float32" : stored;
}

export function byteWidth(type: StoredType): number {
  return type === "float16" ? 2 : ARRAYS[memoryType(type)].BYTES_PER_ELEMENT;
}

export const isFloat = (type: DType) => type === "float32" || type === "float64";
export const isBigInt = (type: DType) => type === "int64" || type === "uint64";

export function allocate(type: DType, length: number): TypedArray {
  return new ARRAYS[type](length);
}

export function viewBytes(type: DType, bytes: Uint8Array): TypedArray {
  const width = byteWidth(type);
  const aligned = bytes.byteOffset % width === 0 ? bytes : new Uint8Array(bytes);
  return new ARRAYS[type](aligned.buffer as ArrayBuffer, aligned.byteOffset, aligned.byteLength / width);
}

export function bytesOf(data: TypedArray): Uint8Array {
  return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
}

/** The lowest and highest integer of a type; 0 to 1 for floats, which have no useful limits. */
export function nominalRange(type: DType): [number, number] {
  if (isFloat(type)) return [0, 1];
  const span = 2 ** (8 * byteWidth(type));
  return type.startsWith("u") ? [0, span - 1] : [-span / 2, span / 2 - 1];
}

/** The nearest sample of `type` to `value`. */
export function toSample(type: DType, value: number): Sample {
  if (isFloat(type)) return value;
  return isBigInt(type) ? BigInt(Math.round(value)) : Math.round(value);
}
