import { isObject, type JsonObject } from "../../../base/json";
import { LIMITS } from "../../../base/limits";
import type { Axis } from "../../../model/image";
import type { RenderingDefinition } from "../../../model/rendering";
import { parseDefinition } from "./rendering-definition";

/** The draft does not say whether `renderingSettings` is one definition or a list, or how each is wrapped. */
function definitionsIn(value: unknown): JsonObject[] {
  if (Array.isArray(value)) return value.flatMap(definitionsIn);
  if (!isObject(value)) return [];
  const wrapped = value.renderingDefinition ?? value.renderingDefinitions;
  return wrapped ? definitionsIn(wrapped) : [value];
}

/** Definitions come first, and `omero` fills their gaps. */
export function withDefinitions(
  stated: unknown,
  omero: RenderingDefinition | undefined,
  axes: Axis[],
  channelCount = 0,
): RenderingDefinition[] {
  const definitions = definitionsIn(stated).map((document) => {
    const own = parseDefinition(document, axes);
    const channels = { ...own.channels };
    // A definition lists the channels to show, unless it lists none.
    const unlisted = Object.keys(channels).length > 0 ? { visible: false } : {};
    for (let index = 0; index < Math.min(channelCount, LIMITS.channels); index++) channels[index] ??= unlisted;
    for (const [index, channel] of Object.entries(omero?.channels ?? {})) {
      channels[Number(index)] = { ...channel, ...(own.channels[Number(index)] ?? unlisted) };
    }
    return { ...omero, ...own, channels, position: { ...omero?.position, ...own.position } };
  });
  return omero ? [...definitions, definitions.length > 0 ? { ...omero, name: "omero" } : omero] : definitions;
}
