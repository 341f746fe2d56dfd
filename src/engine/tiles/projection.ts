import { allocate, byteWidth, type DType, samplesOf, type TypedArray } from "../../model/dtype";
import type { ProjectionMode } from "../../model/rendering";

/** A projection part-way: the best or the sum so far, and for a mean how many values went into each sum. */
export interface Accumulator {
  values: TypedArray;
  counts?: Uint32Array;
}

export interface Fold {
  /** Whole planes of `planeSize` samples, one after another. */
  block: TypedArray;
  planeSize: number;
  dtype: DType;
  mode: ProjectionMode;
  soFar: Accumulator | undefined;
  last: boolean;
}

export function projectedType(dtype: DType, mode: ProjectionMode): DType {
  return mode !== "mean" ? dtype : byteWidth(dtype) <= 2 || dtype === "float32" ? "float32" : "float64";
}

/** Adds a block to a projection. NaN counts as no value. */
export function fold({ block, planeSize, dtype, mode, soFar, last }: Fold): Accumulator {
  const input = samplesOf(block);
  if (mode !== "mean") {
    const values = soFar?.values ?? block.slice(0, planeSize);
    const best = samplesOf(values);
    for (let start = 0; start < block.length; start += planeSize) {
      for (let i = 0; i < planeSize; i++) {
        const value = input[start + i]!;
        if ((mode === "max" ? value > best[i]! : value < best[i]!) || Number.isNaN(best[i])) best[i] = value;
      }
    }
    return { values };
  }
  const sums = (soFar?.values as Float64Array | undefined) ?? new Float64Array(planeSize);
  const counts = soFar?.counts ?? new Uint32Array(planeSize);
  for (let start = 0; start < block.length; start += planeSize) {
    for (let i = 0; i < planeSize; i++) {
      const value = Number(input[start + i]);
      if (Number.isNaN(value)) continue;
      sums[i]! += value;
      counts[i]!++;
    }
  }
  if (!last) return { values: sums, counts };
  const means = allocate(projectedType(dtype, mode), planeSize);
  for (let i = 0; i < planeSize; i++) means[i] = sums[i]! / counts[i]!;
  return { values: means };
}
