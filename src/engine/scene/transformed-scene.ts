import type { Schedule } from "../../base/job";
import type { ImageInfo } from "../../model/image";
import { affine, identity, invertAffine, type Route } from "../../model/mapping";
import type { SceneContext } from "./context";
import { openSpace } from "./open-space";

/** Places a lone image by an affine of the user's, from the corners of its level-0 pixels to the world. */
export function openTransformed(
  context: SceneContext,
  image: ImageInfo,
  [a = 1, b = 0, c = 0, d = 1, tx = 0, ty = 0]: number[],
  schedule: Schedule,
) {
  const {
    axes,
    roles: { x, y },
    levels,
  } = image;
  const { scale, translation } = levels[0]!;
  const { matrix } = identity(axes.length);
  const corner = (axis: number) => 0.5 - translation[axis]! / scale[axis]!;
  for (const [row, fromX, fromY, shift] of [
    [x, a, c, tx],
    [y, b, d, ty],
  ] as const) {
    Object.assign(matrix[row]!, {
      [x]: fromX / scale[x]!,
      [y]: fromY / scale[y]!,
      [axes.length]: fromX * corner(x) + fromY * corner(y) + shift,
    });
  }
  const inverse = invertAffine(affine(matrix));
  const flat: Route = { reason: "the layer's transform flattens the image" };
  const edge = {
    input: "stored",
    output: "transformed",
    forward: inverse ? { mapping: affine(matrix) } : flat,
    backward: inverse ? { mapping: inverse } : flat,
  };
  const systems = [edge.input, edge.output].map((name) => ({ name, axes }));
  const space = {
    systems,
    edges: [edge],
    images: [{ path: "", system: edge.input }],
    choices: [],
    defaultSystem: edge.output,
  };
  return openSpace(context, space, undefined, schedule);
}
