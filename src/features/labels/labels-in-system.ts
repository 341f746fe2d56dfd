import { realigned, resliced } from "../../engine/scene/in-system";
import { Pyramid } from "../../engine/scene/pyramid";
import type { Scene } from "../../engine/scene/scene";
import { axisRoles } from "../../model/image";
import type { Realignment } from "../../model/label-alignment";
import { type Route, scaleThenShift } from "../../model/mapping";
import { boundsInSystem, type Space, type SystemView, viewInSystem } from "../../model/space";

/** An affine route between some of its axes only. */
function between(route: Route, inputs: number[], outputs: number[]): Route {
  const { mapping } = route;
  if (!mapping || (mapping.inputs === inputs.length && mapping.outputs === outputs.length)) return route;
  if (mapping.kind !== "affine") return { reason: "they lack an axis that the image's transformation needs" };
  const matrix = outputs.map((row) => [...inputs, mapping.inputs].map((column) => mapping.matrix[row]![column]!));
  return { mapping: { ...mapping, matrix, inputs: inputs.length, outputs: outputs.length } };
}

export function realignedLabels(labels: Pyramid, { scale, translation, axes }: Realignment): Pyramid {
  return realigned(labels, scaleThenShift(scale, translation), axes) ?? labels;
}

/** Labels in the intrinsic system of the image at `image`, by the transformations of `space`; or why they cannot be. */
export async function labelsOnImage(space: Space, image: string, labels: Pyramid): Promise<Pyramid | string> {
  const system = viewInSystem(space, space.images.find(({ path }) => path === image)?.system);
  return system ? moveInto(space, system, labels.path, labels) : "no transformation leads there";
}

/**
 * Labels in a scene's coordinate system, by their own transformation or else their image's; or why they cannot be.
 * `onImage` lays them on their image as it is stored.
 */
export async function labelsInSystem(
  scene: Scene,
  image: string,
  labels: Pyramid,
  onImage: (stored: Pyramid) => Promise<Pyramid | string>,
): Promise<Pyramid | string> {
  const { context } = scene;
  const space = scene.space!;
  const system = viewInSystem(space, scene.systems!.chosen)!;
  const own = labels.context.dataset === context.dataset && space.images.some(({ path }) => path === labels.path);
  const laid = own ? labels : await onImage(new Pyramid(context, image, await context.dataset.image(image)));
  if (typeof laid === "string") return laid;
  if (laid.reslicing) return "they would have to be resampled twice";
  const moved = await moveInto(space, system, own ? labels.path : image, laid, own);
  if (typeof moved !== "string" && !moved.reslicing) moved.source = laid;
  return moved;
}

/** Moves labels by the route of the node at `path`, which is their `own` or their image's. */
async function moveInto(
  space: Space,
  system: SystemView,
  path: string,
  labels: Pyramid,
  own = true,
): Promise<Pyramid | string> {
  const entry = system.images.find((other) => other.path === path);
  if (!entry) return "no transformation leads there";
  const intrinsic = space.images.find((other) => other.path === path)!.system;
  const { axes } = space.systems.find(({ name }) => name === intrinsic)!;
  const inputs = labels.image.axes.map(({ name }, i) => (own ? i : axes.findIndex((axis) => axis.name === name)));
  if (inputs.includes(-1)) return "they have an axis that their image lacks";
  const { mapping } = entry.toSystem;
  const isConstant = (output: number) =>
    mapping?.kind === "affine" && mapping.matrix[output]!.slice(0, -1).every((weight) => weight === 0);
  const lacking = (name: string, i: number) =>
    i === axisRoles(system.axes).channel
      ? labels.image.roles.channel < 0
      : axes.some((axis, at) => axis.name === name && !inputs.includes(at)) ||
        (own && isConstant(i) && !axes.some((axis) => axis.name === name));
  const outputs = system.axes.flatMap(({ name }, i) => (lacking(name, i) ? [] : i));
  const systemAxes = outputs.map((i) => system.axes[i]!);
  const [toSystem, fromSystem] = [between(entry.toSystem, inputs, outputs), between(entry.fromSystem, outputs, inputs)];
  const aligned = toSystem.mapping && realigned(labels, toSystem.mapping, systemAxes);
  if (aligned) return aligned;
  if (!fromSystem.mapping) return fromSystem.reason;
  const box = boundsInSystem({ path, toSystem, fromSystem }, labels.image, labels.shape);
  if (!box) return "their extent there cannot be worked out";
  await Promise.all(labels.image.levels.map((_, level) => labels.readArray(level)));
  return resliced(labels, fromSystem.mapping, systemAxes, box);
}
