import type { Axis } from "../../model/image";
import { isObject, type JsonObject, listOf } from "../../model/json";
import type { RenderingDefinition } from "../../model/rendering";
import { parseOmero } from "./omero";
import { parseDefinition } from "./rendering-definition";

/** The draft does not say whether `renderingSettings` is one definition or a list, or how each is wrapped. */
function definitionsIn(value: unknown): JsonObject[] {
  if (Array.isArray(value)) return value.flatMap(definitionsIn);
  if (!isObject(value)) return [];
  const wrapped = value.renderingDefinition ?? value.renderingDefinitions;
  if (wrapped) return definitionsIn(wrapped);
  return listOf(value.views).length > 0 ? [value] : [];
}

/** The display settings in a group's OME attributes. Definitions come first, and `omero` fills their gaps. */
export function parseRenderings(ome: JsonObject, axes: Axis[]): RenderingDefinition[] {
  const omero = isObject(ome.omero) ? parseOmero(ome.omero, axes) : undefined;
  const definitions = definitionsIn(ome.renderingSettings ?? ome.renderingDefinition).map((document) => {
    const own = parseDefinition(document, axes);
    const channels = { ...own.channels };
    for (const [index, channel] of Object.entries(omero?.channels ?? {})) {
      channels[Number(index)] = { ...channel, ...(own.channels[Number(index)] ?? { visible: false }) };
    }
    return { ...omero, ...own, channels, position: { ...omero?.position, ...own.position } };
  });
  return omero ? [...definitions, definitions.length > 0 ? { ...omero, name: "omero" } : omero] : definitions;
}
