import type { Axis } from "../../model/image";
import { isObject, listOf, numberOf, objectOf, parseLenientJson } from "../../model/json";
import { formatBytes, LIMITS } from "../../model/limits";
import { messageOf, ProblemError } from "../../model/problem";
import type { RenderingDefinition } from "../../model/rendering";
import { decodeText } from "../../model/text";
import { writeOmero } from "./omero";
import { SETTINGS_VERSION, writeDefinition } from "./rendering-definition";
import { parseRenderings } from "./renderings";

export type SettingsForm = "definition" | "omero";

export function writeSettings(definition: RenderingDefinition, axes: Axis[], form: SettingsForm): string {
  const document =
    form === "omero"
      ? { omero: writeOmero(definition, axes) }
      : { renderingDefinition: writeDefinition(definition, axes) };
  return `${JSON.stringify(document, null, 2)}\n`;
}

/** The draft's own example writes ranges as a bare `3:7`, which is not JSON. */
const quoteRanges = (text: string) =>
  text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|(?<=[[,]\s*)\d+\s*:\s*\d+/g, (match) =>
    match[0] === '"' ? match : `"${match}"`,
  );

/** Reads a definition, an `omero` block, or a whole `.zattrs` or `zarr.json` that holds either. */
export function readSettings(name: string, bytes: Uint8Array, axes: Axis[]): RenderingDefinition {
  const refuse = (why: string) => new ProblemError("settings_invalid", name, `"${name}" was not applied: ${why}.`);
  if (bytes.length > LIMITS.settingsBytes)
    throw refuse(`a settings file may be ${formatBytes(LIMITS.settingsBytes)} at most`);
  let document: unknown;
  try {
    document = parseLenientJson(quoteRanges(decodeText(bytes)));
  } catch (error) {
    throw refuse(`it is not JSON (${messageOf(error)})`);
  }
  const attributes = objectOf(objectOf(document).attributes ?? document);
  const ome = { ...attributes, ...objectOf(attributes.ome) };
  if (Array.isArray(document) || ome.views) ome.renderingSettings = document;
  if (listOf(ome.channels).some(isObject)) ome.omero = ome;
  const version = numberOf(objectOf(objectOf(ome.renderingDefinition).zarrscope).version) ?? SETTINGS_VERSION;
  if (version > SETTINGS_VERSION) throw refuse(`it has settings format ${version}, which needs a newer Zarrscope`);
  const [definition] = parseRenderings(ome, axes);
  if (!definition || Object.keys(definition.channels).length === 0) {
    throw refuse('it holds neither a "renderingDefinition" with views nor an "omero" block with channels');
  }
  return definition;
}
