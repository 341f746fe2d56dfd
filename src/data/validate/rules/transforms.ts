// The transformations of 0.6. A rank is a number of axes, and is undefined where the document does not tell.
import { LIMITS } from "../../../base/limits";
import type { Description } from "./description";
import { counted, FILLED_LIST, INDICES, listShape, NAME, NUMBERS, OBJECT, type Place, show, TEXT } from "./place";

type Rank = number | undefined;
type Rule = (step: Place, input: Rank, output: Rank, found: Description) => Rank;

const MATRIX = listShape("a list of rows of numbers", NUMBERS);
const INTERPOLATIONS = ["nearest", "linear", "cubic", "bspline-cubic"];
/** Rotations are often written with three or four digits. */
const ROTATION_TOLERANCE = 5e-3;

const axesText = (rank: number) => counted(rank, "axis", "axes");

export function checkVector(step: Place, type: "scale" | "translation", rank: Rank, found: Description) {
  const vector = step.must(type, NUMBERS, `the ${type} along each axis`);
  if (!vector) return undefined;
  if (rank === undefined ? vector.value.length === 0 : vector.value.length !== rank) {
    const message = `The ${type} has ${counted(vector.value.length, "number")} for ${rank === undefined ? "its axes" : axesText(rank)}. Give one for each axis.`;
    return vector.error("transform_length", message);
  }
  if (type === "scale" && vector.value.some((size) => size === 0 || (size < 0 && found.version >= 6))) {
    vector.warn("scale_not_positive", "A scale should be above zero. Give the pixel size, or 1 where there is none.");
  }
  return vector.value;
}

function checkIndices(list: Place<number[]>, rank: Rank): boolean {
  const { value } = list;
  if (new Set(value).size === value.length && value.every((index) => rank === undefined || index < rank)) return true;
  const range = rank === undefined ? "" : ` from 0 to ${rank - 1}`;
  list.error("transform_axes", `${show(value)} must be axis indices${range}, none of them twice. Correct the indices.`);
  return false;
}

/** The matrix if it is written out and has the right size. One that is stored in an array is noted for later. */
function checkMatrix(step: Place, key: string, rows: Rank, columns: Rank, found: Description) {
  if (!step.has(key) && step.has("path")) {
    const path = step.may("path", NAME, "the path of the array that holds the matrix");
    if (path) found.parameters.push({ path: path.value, location: path.location, shape: [rows, columns] });
    return undefined;
  }
  const matrix = step.must(key, MATRIX, "the matrix row by row, or the path of an array that holds it");
  if (!matrix) return undefined;
  const height = rows ?? matrix.value.length;
  const width = columns ?? (key === "rotation" ? height : (matrix.value[0]?.length ?? 0));
  if (height * width > 0 && matrix.value.length === height && matrix.value.every((row) => row.length === width))
    return matrix;
  const message = `The ${key} matrix must have ${counted(height || 1, "row")} of ${counted(width || 1, "number")}, to match its coordinate systems. Correct its size.`;
  return matrix.error("transform_length", message);
}

function isRotation(matrix: number[][]): boolean {
  const dot = (a: number[], b: number[]) => a.reduce((sum, value, i) => sum + value * b[i]!, 0);
  if (matrix.some((a, i) => matrix.some((b, j) => Math.abs(dot(a, b) - Number(i === j)) > ROTATION_TOLERANCE)))
    return false;
  // The rows are orthonormal, so only the determinant's sign is left to find, by elimination.
  const rows = matrix.map((row) => [...row]);
  let sign = 1;
  for (let i = 0; i < rows.length; i++) {
    const best = rows.reduce((top, row, j) => (j > i && Math.abs(row[i]!) > Math.abs(rows[top]![i]!) ? j : top), i);
    const pivot = rows[best]!;
    [rows[best], rows[i]] = [rows[i]!, pivot];
    sign *= Math.sign(pivot[i]!) * (best === i ? 1 : -1);
    for (let j = i + 1; j < rows.length; j++) {
      rows[j] = rows[j]!.map((value, k, row) => value - (row[i]! / pivot[i]!) * pivot[k]!);
    }
  }
  return sign > 0;
}

function checkField(step: Place, input: Rank, found: Description): void {
  const path = step.must("path", NAME, "the path of the image that holds the vectors");
  if (path) found.vectorFields.push({ path: path.value, location: path.location, rank: input && input + 1 });
  const method = step.may("interpolation", TEXT, "the way to interpolate between vectors");
  if (method && !INTERPOLATIONS.includes(method.value)) {
    method.warn(
      "interpolation_unknown",
      `Readers may not know ${show(method.value)}. Prefer ${INTERPOLATIONS.join(", ")}.`,
    );
  }
}

const vectorRule =
  (type: "scale" | "translation"): Rule =>
  (step, input, output, found) =>
    checkVector(step, type, input ?? output, found)?.length ?? input;

/** Each gives the rank of its result. */
const RULES: Record<string, Rule> = {
  identity: (_, input) => input,
  scale: vectorRule("scale"),
  translation: vectorRule("translation"),
  mapAxis(step, input, output) {
    const order = step.must("mapAxis", INDICES, "for each output axis, the index of its input axis");
    if (!order) return input;
    const rank = input ?? output ?? order.value.length;
    if (order.value.length === rank) checkIndices(order, rank);
    else
      order.error("transform_length", `mapAxis must name each of the ${axesText(rank)} once. Give one index for each.`);
    return rank;
  },
  projectAxis(step, input, output) {
    if (!step.has("droppedInputs") && !step.has("createdOutputs")) {
      return step.error(
        "key_missing",
        "A projectAxis needs droppedInputs or createdOutputs. Give one of them, or both.",
      );
    }
    const dropped = step.may("droppedInputs", INDICES, "the indices of the input axes to drop");
    const created = step.may("createdOutputs", INDICES, "the indices of the output axes to create");
    const rank = input && input - (dropped?.value.length ?? 0) + (created?.value.length ?? 0);
    const sound = [!dropped || checkIndices(dropped, input), !created || checkIndices(created, output ?? rank)];
    return sound.includes(false) ? undefined : rank;
  },
  affine: (step, input, output, found) => checkMatrix(step, "affine", output, input && input + 1, found)?.value.length,
  rotation(step, input, output, found) {
    const matrix = checkMatrix(step, "rotation", input ?? output, input ?? output, found);
    if (matrix && matrix.value.length <= LIMITS.axes && !isRotation(matrix.value)) {
      const message =
        "A rotation must be orthonormal, with determinant 1. Write a mirror, shear or scale as an affine.";
      matrix.error("rotation_invalid", message);
    }
    return matrix?.value.length ?? input;
  },
  sequence(step, input, output, found) {
    const list = step.must("transformations", FILLED_LIST, "the steps, in the order they apply");
    const steps = list?.items(OBJECT, "a transformation") ?? [];
    if (steps.length === 0) return undefined;
    return steps.reduce<Rank>(
      (rank, part, i) => checkTransform(part, rank, i === steps.length - 1 ? output : undefined, found),
      input,
    );
  },
  byDimension(step, input, output, found) {
    const list = step.must("transformations", FILLED_LIST, "a transformation for each set of axes");
    const written = (list?.items(OBJECT, "a transformation with its inputAxes and outputAxes") ?? []).flatMap(
      (part) => {
        const from = part.must("inputAxes", INDICES, "the indices of the axes it reads");
        const to = part.must("outputAxes", INDICES, "the indices of the axes it writes");
        const inner = part.must("transformation", OBJECT, "the transformation of those axes");
        if (from) checkIndices(from, input);
        if (inner) checkTransform(inner, from?.value.length, to?.value.length, found);
        return to?.value ?? [undefined];
      },
    );
    if (!list || written.includes(undefined)) return undefined;
    const rank = output ?? written.length;
    if (written.length !== rank || new Set(written.filter((axis) => axis! < rank)).size !== rank) {
      const message = `Each of the ${rank} output axes must be written exactly once, but outputAxes name ${show(written)}. Add an identity for axes that do not change.`;
      list.error("transform_axes", message);
    }
    return rank;
  },
  bijection(step, input, output, found) {
    const rank = input ?? output;
    for (const key of ["forward", "inverse"]) {
      const inner = step.must(key, OBJECT, `the ${key} transformation`);
      if (inner) checkTransform(inner, rank, rank, found);
    }
    return rank;
  },
  displacements(step, input, output, found) {
    checkField(step, input ?? output, found);
    return input;
  },
  coordinates: (step, input, _, found) => void checkField(step, input, found),
};

export function checkTransform(step: Place, input: Rank, output: Rank, found: Description): Rank {
  step.may("name", TEXT, "a name for the transformation");
  const type = step.must("type", TEXT, `the kind of transformation, such as "scale"`);
  if (!type) return output;
  if (!Object.hasOwn(RULES, type.value)) {
    const message = `There is no transformation ${show(type.value)}. Use one of ${Object.keys(RULES).join(", ")}.`;
    type.error("transform_type_unknown", message);
    return output;
  }
  const rank = RULES[type.value]!(step, input, output, found);
  if (rank !== undefined && output !== undefined && rank !== output) {
    const message = `The transformation gives ${axesText(rank)}, but its output has ${output}. Correct it, or the coordinate systems.`;
    step.error("transform_length", message);
  }
  return output ?? rank;
}
