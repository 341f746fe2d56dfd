// A filter's `configuration.encoded` is the type it writes, where that differs from the type it is given.
import {
  allocate,
  type DType,
  isBigInt,
  memoryType,
  type Sample,
  type StoredType,
  samplesOf,
  type TypedArray,
} from "../../model/dtype";
import type { ChunkEncoding } from "../../model/image";

/** The type of the samples after the first `count` filters; by default, as they are in the bytes. */
export function encodedType({ type, filters }: ChunkEncoding, count = filters.length): StoredType {
  const last = filters.findLast(({ configuration }, i) => i < count && configuration.encoded);
  return (last?.configuration.encoded as StoredType | undefined) ?? type;
}

/** Converts as NumPy does, cutting fractions off. */
function convert(data: TypedArray, type: DType, change = (value: Sample) => value): TypedArray {
  const converted = allocate(type, data.length);
  const [from, to] = [samplesOf(data), samplesOf(converted)];
  const big = (value: Sample) =>
    typeof value === "bigint" ? value : BigInt(Number.isFinite(value) ? Math.trunc(value) : 0);
  const cast = isBigInt(type) ? big : Number;
  for (let i = 0; i < from.length; i++) to[i] = cast(change(from[i]!));
  return converted;
}

function accumulate(sums: TypedArray): TypedArray {
  // Numbers and bigints both add with "+"; the array's own type wraps the sum as the writer's did.
  const values = samplesOf(sums) as unknown as number[];
  for (let i = 1; i < values.length; i++) values[i]! += values[i - 1]!;
  return sums;
}

export function undoFilters(encoded: TypedArray, encoding: ChunkEncoding): TypedArray {
  return encoding.filters.reduceRight((data, { name, configuration }, i) => {
    const type = memoryType(encodedType(encoding, i));
    if (name === "fixedscaleoffset") {
      const [scale, offset] = [Number(configuration.scale), Number(configuration.offset)];
      return convert(data, type, (value) => Number(value) / scale + offset);
    }
    if (name === "delta") return accumulate(configuration.encoded ? convert(data, type) : data.slice());
    // bitround and quantize only discard bits on writing.
    return configuration.encoded ? convert(data, type) : data;
  }, encoded);
}
