import { pathWithin } from "../../../base/path";
import { type Measured, realignLabels } from "../../../model/label-alignment";
import { movesLabels } from "../../formats/ngff/label-links";
import { chooseMultiscale, parseImage } from "../../formats/ngff/multiscales";
import { omeOf } from "../../formats/ngff/reader";
import type { Group, Walk } from "./walk";

/** The image as the viewer reads it. Undefined if it cannot be read, which other rules report. */
async function measure({ node, found, shapes = [] }: Group): Promise<Measured | undefined> {
  const [shape] = shapes;
  if (!shape) return undefined;
  const shapeOf = async (path: string) =>
    shapes[found.pyramids[0]?.levels.findIndex((level) => level.path === path) ?? 0] ?? shape;
  const image = await parseImage(omeOf(node.attributes), node.path, shapeOf, () => {}).catch(() => undefined);
  return image?.axes.length === shape.length ? { image, shape } : undefined;
}

/** Warns where the viewer lays labels over their image. */
export async function checkLabelPlace(walk: Walk, labels: Group, image: Group): Promise<void> {
  const inside = pathWithin(image.node.path, labels.node.path) ?? "";
  const multiscaleOf = ({ node }: Group) => chooseMultiscale(omeOf(node.attributes), undefined).multiscale;
  if (movesLabels(multiscaleOf(image), multiscaleOf(labels), inside)) return;
  const [its, own] = await Promise.all([measure(image), measure(labels)]);
  const realignment = its && own && realignLabels(its, own, inside.replace(/^labels\//, ""));
  if (!realignment) return;
  const location = `${labels.found.pyramids[0]?.location}.datasets`;
  walk.warn("labels_realigned", labels.node.path, location, realignment.message);
}
