import { type Report, warning } from "../../../base/problem";
import type { Axis, ImageInfo } from "../../../model/image";
import { parseAxes } from "./axes";
import { doubtsOf, guessAxes } from "./guess-axes";
import { imageInfo } from "./multiscales";

export const namesAll = (names: unknown[] | undefined, shape: number[]): names is unknown[] =>
  names?.length === shape.length && names.some(Boolean);

/** The axes that the user has named, if the names fit the array. */
export function chosenAxes(
  path: string,
  shape: number[],
  chosen: string[] | undefined,
  report: Report,
): Axis[] | undefined {
  if (chosen && chosen.length !== shape.length) {
    const message = `The array has ${shape.length} axes, so the ${chosen.length} names "${chosen.join(", ")}" are not used. Give one name for each axis.`;
    report(warning("axes_mismatch", path, message));
  }
  return namesAll(chosen, shape) ? parseAxes(chosen) : undefined;
}

/** An array with no OME metadata as an image of one level. The user's `chosen` axis names go before its own. */
export function bareImage(
  path: string,
  shape: number[],
  own: unknown[],
  chosen: string[] | undefined,
  report: Report,
): ImageInfo {
  const along = (axes: Axis[]) =>
    imageInfo(axes, [{ path: "", scale: shape.map(() => 1), translation: shape.map(() => 0) }]);
  const byUser = chosenAxes(path, shape, chosen, report);
  if (byUser) return { ...along(byUser), axesFrom: "user" };
  if (namesAll(own, shape)) return { ...along(parseAxes(own)), axesFrom: "array" };
  const guess = guessAxes(shape);
  return { ...along(parseAxes(guess.names)), axesFrom: "guess", assumptions: doubtsOf(guess, shape, path) };
}
