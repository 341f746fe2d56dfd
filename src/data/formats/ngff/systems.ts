// What an image's own document says of its coordinate systems. The graph itself is in `transforms`, loaded on demand.

import { isObject, type JsonObject, listOf, objectOf, textOf } from "../../../base/json";
import { LIMITS } from "../../../base/limits";
import { escapes, joinPath, pathWithin } from "../../../base/path";
import type { ImageSystems } from "../../../model/image";

/** The intrinsic system of an image whose levels lead to no system by scale and translation alone. */
export const PIXEL_SYSTEM = "(pixels)";
const UNNAMED_SYSTEM = "(intrinsic)";

export const nameOfEnd = (end: unknown) => textOf(end) ?? textOf(objectOf(end).name);

/** The other node that an end lies in. In the drafts, a label image's path may stand for the whole end. */
export function pathOfEnd(end: unknown): string | undefined {
  return typeof end === "string" && end.startsWith("labels/") ? end : textOf(objectOf(end).path);
}

/** SpatialData writes a whole system at each end of a transformation. */
export function statesItsAxes(end: unknown): boolean {
  const count = listOf(objectOf(end).axes).length;
  return count > 0 && count <= LIMITS.axes;
}

/** The drafts had no `scene` around a group's transformations. */
export function sceneOf(ome: JsonObject): JsonObject | undefined {
  return isObject(ome.scene) ? ome.scene : listOf(ome.coordinateTransformations).length > 0 ? ome : undefined;
}

export function declaredSystems({ coordinateSystems }: JsonObject): { name: string; axes: unknown[] }[] {
  return listOf(coordinateSystems)
    .filter(statesItsAxes)
    .map((system, i) => ({ name: nameOfEnd(system) ?? `system ${i}`, axes: listOf(objectOf(system).axes) }));
}

/** The declared system that the levels lead to. */
export function systemOfLevels(multiscale: JsonObject) {
  const declared = declaredSystems(multiscale);
  const last = listOf(objectOf(listOf(multiscale.datasets)[0]).coordinateTransformations).at(-1);
  return declared.find(({ name }) => name === nameOfEnd(objectOf(last).output)) ?? declared.at(-1);
}

/** Undefined for an image that has no coordinate systems, as before 0.6. */
export function imageSystems(multiscale: JsonObject, inPixels: boolean): ImageSystems | undefined {
  const own = systemOfLevels(multiscale)?.name;
  const outputs = listOf(multiscale.coordinateTransformations).map((transform) => objectOf(transform).output);
  const shared = outputs.filter(statesItsAxes).map((end) => nameOfEnd(end) ?? "global");
  if (own === undefined && shared.length === 0) return undefined;
  const intrinsic = inPixels ? PIXEL_SYSTEM : (own ?? UNNAMED_SYSTEM);
  const names = [...new Set([intrinsic, ...declaredSystems(multiscale).map(({ name }) => name), ...shared])];
  const labels = listOf(multiscale.coordinateTransformations)
    .flatMap((transform) => [objectOf(transform).input, objectOf(transform).output])
    .map((end) => joinPath(pathOfEnd(end) ?? ""))
    .flatMap((path) => (!escapes(path) && pathWithin("labels", path)) || []);
  const initial = own ?? (shared.includes("global") ? "global" : shared[0]!);
  return { names, intrinsic, initial, ...(labels.length > 0 && { labels }) };
}
