import { isObject, type JsonObject } from "../../../base/json";
import { type Axis, axisRoles } from "../../../model/image";
import type { RenderingDefinition } from "../../../model/rendering";
import { parseOmero } from "./omero";

/** The display settings in a group's OME attributes. Few stores hold definitions, so their reader loads on demand. */
export async function parseRenderings(
  ome: JsonObject,
  axes: Axis[],
  shape: () => Promise<number[]>,
): Promise<RenderingDefinition[]> {
  const omero = isObject(ome.omero) ? parseOmero(ome.omero, axes) : undefined;
  const stated = ome.renderingSettings ?? ome.renderingDefinition;
  if (!stated) return omero ? [omero] : [];
  // An array that cannot be read is reported by whatever draws it.
  const [{ withDefinitions }, sizes] = await Promise.all([import("./stored-definitions"), shape().catch(() => [])]);
  return withDefinitions(stated, omero, axes, sizes[axisRoles(axes).channel]);
}
