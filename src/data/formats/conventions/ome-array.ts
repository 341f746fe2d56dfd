// An array that carries OME's `axes` and transformations itself, with no multiscale above it.
import { isObject, type JsonObject, listOf, objectOf } from "../../../base/json";
import { warning } from "../../../base/problem";
import { stepsOf } from "../ngff/placements";
import { omeOf } from "../ngff/reader";
import { systemOfLevels } from "../ngff/systems";
import { sizeKeyOf } from "./listed-sizes";
import { type Dialect, dimensionNames, inPixels, numbersOf, withUnits } from "./placed-array";

/** The proposal for single-scale images puts one scale and one translation under `transforms`. */
function statedSteps({ coordinateTransformations, transforms }: JsonObject): JsonObject[] {
  if (!isObject(transforms)) return stepsOf(coordinateTransformations);
  return ["scale", "translation"].flatMap((type) => (transforms[type] ? { type, [type]: transforms[type] } : []));
}

export const omeArray: Dialect = (attributes, context) => {
  const { shape, format, inherited } = context;
  const ome = omeOf(attributes);
  const steps = statedSteps(ome).filter(({ type }) => type !== "identity");
  const system = systemOfLevels({ ...ome, datasets: [ome] });
  const stated = listOf(objectOf(ome.transforms).axes ?? system?.axes ?? ome.axes);
  if (steps.length === 0 && (!stated.some(isObject) || sizeKeyOf({ ...inherited, ...attributes }))) return undefined;

  // Java writers list the axes as N5 does, x first. Python's keep NGFF's order.
  const isXFirst = format !== "zarr" && (objectOf(stated[0]).name ?? stated[0]) === "x";
  const xLast = <T>(list: T[]) => (isXFirst ? list.toReversed() : list);
  const names = stated.length === shape.length ? xLast(stated) : dimensionNames(attributes, shape);
  const plain = inPixels(context, names, { sizes: steps.length > 0 ? shape.length : undefined });
  let { scale, translation } = plain;
  for (const step of steps) {
    const type = String(step.type);
    const values = xLast(numbersOf(step[type]) ?? []);
    if ((type !== "scale" && type !== "translation") || values.length !== shape.length) {
      const message = `The array is shown in pixels: its ${type} is not a scale or translation of ${shape.length} numbers.`;
      const axes = plain.axes.map(({ unit: _, ...axis }) => axis);
      return {
        ...plain,
        axes,
        assumptions: [...(plain.assumptions ?? []), warning("transform_unusable", "", message)],
      };
    }
    if (type === "translation") translation = translation.map((start, axis) => start + values[axis]!);
    else {
      // Writers put 0 for an unknown step.
      scale = scale.map((size, axis) => size * (values[axis] || 1));
      translation = translation.map((start, axis) => start * (values[axis] || 1));
    }
  }
  return withUnits({ ...plain, scale, translation }, undefined);
};
