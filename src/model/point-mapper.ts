import type { Affine, Field, Mapping } from "./mapping";

/** Writes the image of `point` into `out`, which must be another array. Allocates nothing. */
export type PointMapper = (point: Float64Array, out: Float64Array) => void;

/** A point outside a field of coordinates maps to NaN. A field of displacements continues as at its edge. */
export function pointMapper(mapping: Mapping): PointMapper {
  if (mapping.kind === "affine") return affineMapper(mapping);
  if (mapping.kind === "sequence") {
    const mappers = mapping.steps.map(pointMapper);
    const between = mapping.steps.slice(0, -1).map(({ outputs }) => new Float64Array(outputs));
    return (point, out) => {
      for (let i = 0; i < mappers.length; i++)
        mappers[i]!(i === 0 ? point : between[i - 1]!, i < between.length ? between[i]! : out);
    };
  }
  if (mapping.kind !== "byDimension") return fieldMapper(mapping);
  const parts = mapping.parts.map(({ mapping: part, inputAxes, outputAxes }) => ({
    inputAxes,
    outputAxes,
    map: pointMapper(part),
    from: new Float64Array(part.inputs),
    to: new Float64Array(part.outputs),
  }));
  return (point, out) => {
    for (let p = 0; p < parts.length; p++) {
      const { inputAxes, outputAxes, map, from, to } = parts[p]!;
      for (let i = 0; i < from.length; i++) from[i] = point[inputAxes[i]!]!;
      map(from, to);
      for (let i = 0; i < to.length; i++) out[outputAxes[i]!] = to[i]!;
    }
  };
}

/** For a point or two. For many, keep a `pointMapper`. */
export function mapPoint(mapping: Mapping, point: number[]): number[] {
  if (point.length !== mapping.inputs)
    throw new RangeError(`The point needs ${mapping.inputs} coordinates, not ${point.length}.`);
  const out = new Float64Array(mapping.outputs);
  pointMapper(mapping)(Float64Array.from(point), out);
  return [...out];
}

function affineMapper({ matrix, inputs, outputs }: Affine): PointMapper {
  const flat = Float64Array.from(matrix.flat());
  return (point, out) => {
    for (let row = 0, at = 0; row < outputs; row++) {
      let sum = 0;
      for (let column = 0; column < inputs; column++) sum += flat[at++]! * point[column]!;
      out[row] = sum + flat[at++]!;
    }
  };
}

const TAPS = { nearest: 1, linear: 2, cubic: 4 };

function fieldMapper({
  kind,
  inputs,
  outputs,
  interpolation,
  shape,
  scale,
  translation,
  data,
  strides,
}: Field): PointMapper {
  const taps = TAPS[interpolation];
  const [weights, offsets] = [new Float64Array(inputs * taps), new Int32Array(inputs * taps)];
  const [corners, tapBits, componentStride] = [taps ** inputs, Math.log2(taps), strides[inputs]!];
  const displaces = kind === "displacements";
  return (point, out) => {
    for (let axis = 0; axis < inputs; axis++) {
      const last = shape[axis]! - 1;
      const exact = (point[axis]! - translation[axis]!) / scale[axis]!;
      if (!displaces && !(exact >= -0.5 && exact <= last + 0.5)) return void out.fill(Number.NaN);
      const index = Math.min(last, Math.max(0, exact));
      const base = taps === 1 ? Math.round(index) : Math.floor(index);
      const t = index - base;
      const at = axis * taps;
      if (taps === 4) {
        // Catmull-Rom, which passes through the samples.
        weights[at] = t * (t * (1 - 0.5 * t) - 0.5);
        weights[at + 1] = 1 + t * t * (1.5 * t - 2.5);
        weights[at + 2] = t * (0.5 + t * (2 - 1.5 * t));
        weights[at + 3] = t * t * (0.5 * t - 0.5);
      } else if (taps === 2) {
        weights[at] = 1 - t;
        weights[at + 1] = t;
      } else weights[at] = 1;
      const first = taps === 4 ? base - 1 : base;
      for (let tap = 0; tap < taps; tap++)
        offsets[at + tap] = Math.min(last, Math.max(0, first + tap)) * strides[axis]!;
    }
    for (let i = 0; i < outputs; i++) out[i] = displaces ? point[i]! : 0;
    for (let corner = 0; corner < corners; corner++) {
      let weight = 1;
      let offset = 0;
      for (let axis = 0; axis < inputs; axis++) {
        const at = axis * taps + ((corner >> (axis * tapBits)) & (taps - 1));
        weight *= weights[at]!;
        offset += offsets[at]!;
      }
      if (weight !== 0) for (let i = 0; i < outputs; i++) out[i]! += weight * data[offset + i * componentStride]!;
    }
  };
}
