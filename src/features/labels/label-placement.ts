import { type Report, warning } from "../../base/problem";
import type { Pyramid } from "../../engine/scene/pyramid";
import type { Scene } from "../../engine/scene/scene";
import { offerAsStored } from "../../model/as-stored";
import { realignLabels } from "../../model/label-alignment";
import { labelPlane } from "./label-scene";

/** Most labels lie on their image as they are, and need none of this. */
const inSystem = () => import("./labels-in-system");

/** The labels in the intrinsic system of their image, or why they cannot be. */
async function onImage(image: Pyramid, labels: Pyramid, name: string, report: Report): Promise<Pyramid | string> {
  const { dataset, events } = image.context;
  const mayMove = dataset === labels.context.dataset && (image.image.systems || labels.image.systems);
  const space = mayMove && (await dataset.storedLabels?.spaceWith(image.path, labels.path, events.report));
  if (space) return (await inSystem()).labelsOnImage(space, image.path, labels);
  const realignment = image.context.asStored.labels ? undefined : realignLabels(image, labels, name);
  if (!realignment) return labels;
  report(warning("labels_realigned", labels.path, realignment.message, offerAsStored("labels")));
  return (await inSystem()).realignedLabels(labels, realignment);
}

async function measured(pyramid: Pyramid): Promise<Pyramid> {
  for (let level = pyramid.levelToMeasure(true); level !== undefined; level = pyramid.levelToMeasure(true)) {
    await pyramid.readArray(level);
    if (!pyramid.isRead(level)) break;
  }
  return pyramid;
}

/** The labels as they are drawn over `image`, which `scene` shows. Undefined, with a problem, if they cannot be. */
export async function placeOnImage(
  scene: Scene,
  image: Pyramid,
  labels: Pyramid,
  name: string,
  report: Report,
): Promise<Pyramid | undefined> {
  if (!(await measured(labels)).presumption.measured) return undefined;
  const refuse = (text: string) => void report(warning("labels_not_placed", labels.path, `Labels "${name}" ${text}.`));
  const system = scene.space && scene.systems?.chosen;
  if (system === undefined) {
    // A field's size may so far be only a sibling's. Labels of that very size bear it out, and save a request.
    const borneOut = (["x", "y", "z"] as const).every(
      (role) => image.shape[image.image.roles[role]] === labels.shape[labels.image.roles[role]],
    );
    const placed = await onImage(borneOut ? image : await measured(image), labels, name, report);
    if (typeof placed === "string") return refuse(`cannot be placed on their image: ${placed}`);
    placed.mapPlane = (plane) => labelPlane(image.image, placed.image, plane);
    return placed;
  }
  // In a coordinate system, the request itself says where it is.
  const placed = await (await inSystem()).labelsInSystem(scene, image.path, labels, async (stored) =>
    onImage(await measured(stored), labels, name, report),
  );
  if (typeof placed !== "string") return placed;
  return refuse(`cannot be shown in the coordinate system "${system}": ${placed}. Choose another system`);
}
