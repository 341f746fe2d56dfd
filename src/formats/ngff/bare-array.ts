import type { ImageInfo } from "../../model/image";
import { type Report, warning } from "../../model/problem";
import { conventionalAxes, parseAxes } from "./axes";
import { imageInfo } from "./multiscales";

function guessAxes(shape: number[]) {
  const last = shape.at(-1)!;
  const channelLast = shape.length === 3 && (last === 3 || last === 4) && shape[1]! > 4;
  return channelLast ? parseAxes([..."yxc"]) : conventionalAxes(shape.length);
}

/** An array with no OME metadata as an image of one level. The user's `chosen` axis names go before its own. */
export function bareImage(
  path: string,
  shape: number[],
  own: unknown[],
  chosen: string[] | undefined,
  report: Report,
): ImageInfo {
  const fits = (names: unknown[] | undefined): names is unknown[] =>
    names?.length === shape.length && names.some(Boolean);
  if (chosen && chosen.length !== shape.length) {
    const message = `The array has ${shape.length} axes, so the ${chosen.length} names "${chosen.join(", ")}" are not used. Give one name for each axis.`;
    report(warning("axes_mismatch", path, message));
  }
  const [axesFrom, axes] = fits(chosen)
    ? (["user", parseAxes(chosen)] as const)
    : fits(own)
      ? (["array", parseAxes(own)] as const)
      : (["guess", guessAxes(shape)] as const);
  return { ...imageInfo(axes, [{ path: "", scale: shape.map(() => 1), translation: shape.map(() => 0) }]), axesFrom };
}
