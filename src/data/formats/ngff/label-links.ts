// The transformations of 0.6 between an image and its labels, as far as the two documents show them.
import { type JsonObject, listOf, objectOf } from "../../../base/json";
import { resolvePath } from "../../../base/path";
import { nameOfEnd, pathOfEnd, systemOfLevels } from "./systems";

/**
 * Whether a transformation places the labels at `path` inside an image; both are given by their multiscale. An
 * identity between the two intrinsic systems does not, since that is what holds without any.
 */
export function movesLabels(image: JsonObject, labels: JsonObject, path: string): boolean {
  const nodes = new Map([
    ["", image],
    [path, labels],
  ]);
  return [...nodes].some(([node, multiscale]) =>
    listOf(multiscale.coordinateTransformations)
      .map(objectOf)
      .some(({ type, input, output }) => {
        const ends = [input, output].map((end) => {
          const at = resolvePath(node, pathOfEnd(end) ?? "");
          const name = typeof end === "string" && pathOfEnd(end) ? undefined : nameOfEnd(end);
          const owner = at === undefined ? undefined : nodes.get(at);
          return { owner, intrinsic: name === undefined || name === systemOfLevels(owner ?? {})?.name };
        });
        const links = [...nodes.values()].every((wanted) => ends.some(({ owner }) => owner === wanted));
        return links && (type !== "identity" || ends.some(({ intrinsic }) => !intrinsic));
      }),
  );
}
