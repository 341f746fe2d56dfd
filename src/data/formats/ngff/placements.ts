import { type JsonObject, listOf, numberOf, objectOf, textOf } from "../../../base/json";
import { type Level, product } from "../../../model/image";

export type Placement = Pick<Level, "scale" | "translation">;

/** A list of transformations, with its sequences opened up. */
export function stepsOf(transforms: unknown): JsonObject[] {
  return listOf(transforms)
    .map(objectOf)
    .flatMap((step) => (step.type === "sequence" ? stepsOf(step.transformations) : [step]));
}

export const keepsAxes = ({ type }: JsonObject) => type === "identity" || type === "scale" || type === "translation";

/** Applies scales and translations in order. Rejects with a clause that says what is wrong with them. */
export async function applySteps(
  start: Placement,
  steps: JsonObject[],
  numbersAt: (path: string) => Promise<number[]>,
): Promise<Placement> {
  let { scale, translation } = start;
  for (const step of steps) {
    const { type } = step;
    if (type === "identity") continue;
    if (type !== "scale" && type !== "translation") {
      throw new Error(
        `a transformation of type ${JSON.stringify(type ?? null)} needs the coordinate systems of OME-Zarr 0.6`,
      );
    }
    const path = step[type] === undefined ? textOf(step.path) : undefined;
    const values = (path === undefined ? listOf(step[type]) : await numbersAt(path)).map(numberOf);
    if (values.length !== scale.length || !values.every((value) => value !== undefined)) {
      throw new Error(`its ${type} must be ${scale.length} numbers, one for each axis`);
    }
    // Writers put 0 for an unknown step, typically of time.
    const times = (numbers: number[]) => numbers.map((n, axis) => n * (values[axis] || 1));
    if (type === "scale") [scale, translation] = [times(scale), times(translation)];
    else translation = translation.map((t, axis) => t + values[axis]!);
  }
  return { scale, translation };
}

export const allEqual = (lists: number[][]) => lists.every((list) => list.every((value, i) => value === lists[0]![i]));

/** Levels that all state one translation mean to share a corner; taken literally they would shift against each other. */
export function alignCorners(levels: Placement[]): Placement[] {
  if (!allEqual(levels.map(({ translation }) => translation))) return levels;
  const [finest] = levels.map(({ scale }) => scale).sort((a, b) => Math.abs(product(a)) - Math.abs(product(b)));
  return levels.map(({ scale, translation }) => ({
    scale,
    translation: translation.map((t, axis) => t + (scale[axis]! - finest![axis]!) / 2),
  }));
}
