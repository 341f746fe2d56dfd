// Boxes under mappings: exact for a matrix, and never too small for a field.
import { axisIndices, type Box, type Field, invertAffine, type Mapping } from "./mapping";

const pick = ({ min, max }: Box, axes: number[]): Box => ({
  min: axes.map((i) => min[i]!),
  max: axes.map((i) => max[i]!),
});

function place(target: Box, part: Box, axes: number[]): void {
  for (const [i, axis] of axes.entries()) [target.min[axis], target.max[axis]] = [part.min[i]!, part.max[i]!];
}

function unbounded(rank: number): Box {
  return {
    min: axisIndices(rank).fill(Number.NEGATIVE_INFINITY),
    max: axisIndices(rank).fill(Number.POSITIVE_INFINITY),
  };
}

/** What a field can give, which for a cubic is a little more than its samples do. */
function reach({ range: { min, max }, interpolation, inputs }: Field): Box {
  const overshoot = interpolation === "cubic" ? (1.25 ** inputs - 1) / 2 : 0;
  const margin = (i: number) => overshoot * (max[i]! - min[i]!);
  return { min: min.map((value, i) => value - margin(i)), max: max.map((value, i) => value + margin(i)) };
}

/** What samples of `shape` cover when sample `i` is centred on `translation + i × scale`. */
export function gridBox(shape: number[], { scale, translation }: { scale: number[]; translation: number[] }): Box {
  const ends = shape.map((size, i) => [-0.5, size - 0.5].map((index) => translation[i]! + index * scale[i]!));
  return { min: ends.map((pair) => Math.min(...pair)), max: ends.map((pair) => Math.max(...pair)) };
}

/** A box that holds the image of every point of `box`. */
export function mapBox(mapping: Mapping, box: Box): Box {
  switch (mapping.kind) {
    case "affine": {
      const end = (row: number[], toward: number[], away: number[]) =>
        toward.reduce(
          (sum, value, i) => (row[i] === 0 ? sum : sum + row[i]! * (row[i]! > 0 ? value : away[i]!)),
          row.at(-1)!,
        );
      return {
        min: mapping.matrix.map((row) => end(row, box.min, box.max)),
        max: mapping.matrix.map((row) => end(row, box.max, box.min)),
      };
    }
    case "sequence":
      return mapping.steps.reduce((mapped, step) => mapBox(step, mapped), box);
    case "byDimension": {
      const whole = unbounded(mapping.outputs);
      for (const part of mapping.parts) place(whole, mapBox(part.mapping, pick(box, part.inputAxes)), part.outputAxes);
      return whole;
    }
    case "coordinates":
      return reach(mapping);
    case "displacements": {
      const { min, max } = reach(mapping);
      return { min: box.min.map((value, i) => value + min[i]!), max: box.max.map((value, i) => value + max[i]!) };
    }
  }
}

/** A box that holds every point whose image is in `box`. It is infinite along what the mapping leaves open. */
export function unmapBox(mapping: Mapping, box: Box): Box {
  switch (mapping.kind) {
    case "affine": {
      const inverse = invertAffine(mapping);
      return inverse ? mapBox(inverse, box) : unbounded(mapping.inputs);
    }
    case "sequence":
      return mapping.steps.reduceRight((mapped, step) => unmapBox(step, mapped), box);
    case "byDimension": {
      const whole = unbounded(mapping.inputs);
      for (const part of mapping.parts)
        place(whole, unmapBox(part.mapping, pick(box, part.outputAxes)), part.inputAxes);
      return whole;
    }
    case "coordinates":
      return gridBox(mapping.shape, mapping);
    case "displacements": {
      const { min, max } = reach(mapping);
      return { min: box.min.map((value, i) => value - max[i]!), max: box.max.map((value, i) => value - min[i]!) };
    }
  }
}
