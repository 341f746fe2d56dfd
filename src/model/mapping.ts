// Mappings between coordinate systems. All are plain data, so that they can be sent to a worker.

export interface Affine {
  kind: "affine";
  inputs: number;
  outputs: number;
  /** `outputs` rows of `inputs + 1` numbers, the offset last. */
  matrix: number[][];
}

export type Interpolation = "nearest" | "linear" | "cubic";

/** A grid of vectors. Sample `i` lies at `translation + i × scale` of the input space. */
export interface Field {
  kind: "displacements" | "coordinates";
  inputs: number;
  outputs: number;
  interpolation: Interpolation;
  shape: number[];
  scale: number[];
  translation: number[];
  data: Float32Array | Float64Array;
  /** In `data`: of each axis of the grid, and last of a vector's components. */
  strides: number[];
  /** The least and greatest value of each component. */
  range: Box;
}

export interface Sequence {
  kind: "sequence";
  inputs: number;
  outputs: number;
  /** The first applies first. */
  steps: Mapping[];
}

export interface Part {
  mapping: Mapping;
  inputAxes: number[];
  outputAxes: number[];
}

export interface ByDimension {
  kind: "byDimension";
  inputs: number;
  outputs: number;
  parts: Part[];
}

/** Whatever is linear throughout is one `Affine`. */
export type Mapping = Affine | Field | Sequence | ByDimension;

/** One direction between two systems, or why there is none, as a clause for the user. */
export type Route = { mapping: Mapping; reason?: undefined } | { mapping?: undefined; reason: string };

export interface Box {
  min: number[];
  max: number[];
}

export const axisIndices = (count: number) => Array.from({ length: count }, (_, axis) => axis);

export function affine(matrix: number[][]): Affine {
  return { kind: "affine", inputs: matrix[0]!.length - 1, outputs: matrix.length, matrix };
}

/** Output `i` is input `sources[i]`, or 0 where that is -1. */
export function selection(inputs: number, sources: number[]): Affine {
  return affine(sources.map((source) => axisIndices(inputs + 1).map((column) => (column === source ? 1 : 0))));
}

export const identity = (rank: number) => selection(rank, axisIndices(rank));

export function scaleThenShift(scale: number[], translation: number[]): Affine {
  return affine(
    scale.map((step, row) => [...scale.map((_, column) => (column === row ? step : 0)), translation[row]!]),
  );
}

/** The scale and translation that a mapping amounts to; undefined if it mixes or bends axes. */
export function axisAligned(mapping: Mapping): { scale: number[]; translation: number[] } | undefined {
  if (mapping.kind !== "affine" || mapping.inputs !== mapping.outputs) return undefined;
  const { matrix, inputs } = mapping;
  const alone = (row: number[], axis: number) =>
    row[axis] !== 0 &&
    row.every((value, i) => i === axis || i === inputs || Math.abs(value) <= 1e-12 * Math.abs(row[axis]!));
  if (!matrix.every(alone)) return undefined;
  return { scale: matrix.map((row, axis) => row[axis]!), translation: matrix.map((row) => row[inputs]!) };
}

function multiply(first: Affine, second: Affine): Affine {
  const entry = (row: number[], column: number) =>
    first.matrix.reduce((sum, own, k) => sum + row[k]! * own[column]!, column === first.inputs ? row.at(-1)! : 0);
  return affine(second.matrix.map((row) => axisIndices(first.inputs + 1).map((column) => entry(row, column))));
}

/** One mapping after another, with neighbouring matrices multiplied out. */
export function compose(...mappings: Mapping[]): Mapping {
  const steps: Mapping[] = [];
  for (const step of mappings.flatMap((mapping) => (mapping.kind === "sequence" ? mapping.steps : mapping))) {
    const last = steps.at(-1);
    if (last?.kind === "affine" && step.kind === "affine") steps[steps.length - 1] = multiply(last, step);
    else steps.push(step);
  }
  if (steps.length === 1) return steps[0]!;
  return { kind: "sequence", inputs: steps[0]!.inputs, outputs: steps.at(-1)!.outputs, steps };
}

export function chain(routes: Route[]): Route {
  return routes.find((route) => !route.mapping) ?? { mapping: compose(...routes.map((route) => route.mapping!)) };
}

/** `parts` must give each output once. */
export function byDimension(inputs: number, outputs: number, parts: Part[]): Mapping {
  const matrix = axisIndices(outputs).map(() => axisIndices(inputs + 1).fill(0));
  for (const { mapping, inputAxes, outputAxes } of parts) {
    if (mapping.kind !== "affine") return { kind: "byDimension", inputs, outputs, parts };
    for (const [i, row] of mapping.matrix.entries()) {
      for (const [k, value] of row.entries()) matrix[outputAxes[i]!]![inputAxes[k] ?? inputs]! += value;
    }
  }
  return affine(matrix);
}

/** Undefined for a matrix that is not square, or that flattens space. */
export function invertAffine({ matrix, inputs: rank, outputs }: Affine): Affine | undefined {
  if (rank !== outputs) return undefined;
  // Rows are scaled first, so that nanometres beside seconds do not look singular.
  const rows = matrix.map((row, i) => {
    const size = Math.max(...row.slice(0, rank).map(Math.abs));
    return [...row.slice(0, rank), ...axisIndices(rank).map((k) => (k === i ? 1 : 0)), -row[rank]!].map(
      (v) => v / size,
    );
  });
  for (let column = 0; column < rank; column++) {
    let best = column;
    for (let i = column; i < rank; i++) if (Math.abs(rows[i]![column]!) > Math.abs(rows[best]![column]!)) best = i;
    const pivot = rows[best]![column]!;
    if (!(Math.abs(pivot) > 1e-13)) return undefined;
    const lead = rows[best]!.map((value) => value / pivot);
    rows[best] = rows[column]!;
    for (const [i, row] of rows.entries()) rows[i] = row.map((value, k) => value - row[column]! * lead[k]!);
    rows[column] = lead;
  }
  // Adding 0 turns -0 into 0.
  const inverse = rows.map((row) => row.slice(rank).map((value) => value + 0));
  return inverse.flat().every(Number.isFinite) ? affine(inverse) : undefined;
}
