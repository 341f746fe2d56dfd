// The typed nodes of RFC-8, which some drafts of 0.9 have in place of `multiscales`, respelled as 0.6 has them.
import { isObject, type JsonObject, listOf, objectOf, textOf } from "../../../base/json";
import { joinPath } from "../../../base/path";

/** Later revisions say `traits` and `href`. */
const traitsOf = (node: JsonObject) => objectOf(node.attributes ?? node.traits);

function targetOf(path: unknown): string | undefined {
  const { path: target, href } = objectOf(path);
  return textOf(path) ?? textOf(target ?? href);
}

/** The paths of the levels that keep their transformation in their own array's attributes. */
export function levelsApart(ome: JsonObject): string[] {
  return listOf(ome.nodes)
    .map(objectOf)
    .flatMap((node) => (traitsOf(node).coordinateTransformations ? [] : joinPath(targetOf(node.path) ?? "")));
}

/** A `multiscale` node. `apart` holds the `ome` blocks of `levelsApart`, by path. */
export function respellMultiscale(ome: JsonObject, apart = new Map<string, JsonObject>()): JsonObject {
  const { coordinateSystems, coordinateTransformations, omero, ...others } = traitsOf(ome);
  const systems = listOf(coordinateSystems).map(objectOf);
  const nameOf = (id: unknown) => systems.find((system) => system.id === id)?.name ?? id;
  const respellEnd = (end: unknown) => {
    const { id, name, path } = objectOf(end);
    return { name: name ?? nameOf(id), path: targetOf(path) };
  };
  const respellSteps = (steps: unknown) =>
    listOf(steps)
      .map(objectOf)
      .map((step) => ({ ...step, input: respellEnd(step.input), output: respellEnd(step.output) }));
  const datasets = listOf(ome.nodes)
    .map(objectOf)
    .map((node) => {
      const target = targetOf(node.path);
      const path = target === undefined ? undefined : joinPath(target);
      const stated =
        traitsOf(node).coordinateTransformations ?? traitsOf(apart.get(path ?? "") ?? {}).coordinateTransformations;
      const steps = respellSteps(stated).map((step) => ({ ...step, input: { path } }));
      return { path, ...(steps.length > 0 && { coordinateTransformations: steps }) };
    });
  const multiscale = {
    ...others,
    name: ome.name,
    coordinateSystems: systems.map((system) => ({ ...system, name: system.name ?? system.id })),
    datasets,
    coordinateTransformations: respellSteps(coordinateTransformations),
  };
  return { ...ome, multiscales: [multiscale], ...(isObject(omero) && { omero }) };
}

/** The Zarr groups inside the store that a `collection` node names at any depth, and what else it holds. */
export function membersOf(collection: JsonObject): { names: Map<string, string>; leftOut: string[] } {
  const names = new Map<string, string>();
  const leftOut: string[] = [];
  const queue = [collection];
  for (const node of queue) {
    const name = textOf(node.name) ?? "a node";
    const target = targetOf(node.path);
    if (node.type === "collection" && Array.isArray(node.nodes)) {
      for (const inner of node.nodes) queue.push(objectOf(inner));
      for (const trait of Object.keys(traitsOf(node))) if (!trait.includes(":")) leftOut.push(trait);
    } else if (node.type === "multiscale" && target && !/^\w+:|^\/|(^|\/)\.\.(\/|$)|\.json$/.test(target)) {
      names.set(joinPath(target), name);
    } else leftOut.push(name);
  }
  return { names, leftOut };
}
