import { axisRoles } from "../model/image";
import type { Route } from "../model/mapping";
import { boundsInSystem, viewInSystem } from "../model/space";
import { realigned, resliced } from "./in-system";
import type { Pyramid } from "./pyramid";
import type { Scene } from "./scene";

/** An affine route between some of its axes only. */
function between(route: Route, inputs: number[], outputs: number[]): Route {
  const { mapping } = route;
  if (!mapping || (mapping.inputs === inputs.length && mapping.outputs === outputs.length)) return route;
  if (mapping.kind !== "affine") return { reason: "they lack an axis that the image's transformation needs" };
  const matrix = outputs.map((row) => [...inputs, mapping.inputs].map((column) => mapping.matrix[row]![column]!));
  return { mapping: { ...mapping, matrix, inputs: inputs.length, outputs: outputs.length } };
}

/** Labels in a scene's coordinate system, by their own transformation or else their image's; or why they cannot be. */
export async function labelsInSystem(scene: Scene, image: string, labels: Pyramid): Promise<Pyramid | string> {
  const space = await scene.context.dataset.space!();
  const system = viewInSystem(space, scene.systems!.chosen)!;
  const own = labels.context.dataset === scene.context.dataset && space.images.some(({ path }) => path === labels.path);
  const path = own ? labels.path : image;
  const entry = system.images.find((other) => other.path === path);
  if (!entry) return "no transformation leads there";
  const intrinsic = space.images.find((other) => other.path === path)!.system;
  const { axes } = space.systems.find(({ name }) => name === intrinsic)!;
  const inputs = labels.image.axes.map(({ name }, i) => (own ? i : axes.findIndex((axis) => axis.name === name)));
  if (inputs.includes(-1)) return "they have an axis that their image lacks";
  const lacking = (name: string, i: number) =>
    i === axisRoles(system.axes).channel
      ? labels.image.roles.channel < 0
      : axes.some((axis, at) => axis.name === name && !inputs.includes(at));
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
