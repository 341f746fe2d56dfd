import { isObject, listOf, numberOf, objectOf, parseLenientJson } from "../../base/json";
import { formatBytes, LIMITS } from "../../base/limits";
import { messageOf, ProblemError } from "../../base/problem";
import { decodeText } from "../../base/text";
import type { Axis } from "../../model/image";
import type { RenderingDefinition } from "../../model/rendering";
import { parseOmero, writeOmero } from "../formats/ngff/omero";
import { SETTINGS_VERSION, writeDefinition } from "../formats/ngff/rendering-definition";
import { withDefinitions } from "../formats/ngff/stored-definitions";

export type SettingsForm = "definition" | "omero";

export function writeSettings(definition: RenderingDefinition, axes: Axis[], form: SettingsForm): string {
  const document =
    form === "omero"
      ? { omero: writeOmero(definition, axes) }
      : { renderingDefinition: writeDefinition(definition, axes) };
  return `${JSON.stringify(document, null, 2)}\n`;
}

/** The draft's own examples hold what is not JSON: ranges as a bare `3:7`, and Python's `True` and `False`. */
const quoteBareValues = (text: string) =>
  text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|(?<=[[,]\s*)\d+\s*:\s*\d+|\b(?:True|False)\b/g, (match) =>
    match[0] === '"' ? match : `"${match}"`,
  );

/** The draft prints its last example as a key and its value, without the braces around them. */
const enclose = (text: string) => (/^\s*"rendering\w+"\s*:/.test(text) ? `{${text}\n}` : text);

/** Reads a definition, an `omero` block, or a whole `.zattrs` or `zarr.json` that holds either. */
export function readSettings(name: string, bytes: Uint8Array, axes: Axis[]): RenderingDefinition {
  const refuse = (why: string) => new ProblemError("settings_invalid", name, `"${name}" was not applied: ${why}.`);
  if (bytes.length > LIMITS.settingsBytes)
    throw refuse(`a settings file may be ${formatBytes(LIMITS.settingsBytes)} at most`);
  let document: unknown;
  try {
    document = parseLenientJson(quoteBareValues(enclose(decodeText(bytes))));
  } catch (error) {
    throw refuse(`it is not JSON (${messageOf(error)})`);
  }
  const attributes = objectOf(objectOf(document).attributes ?? document);
  const ome = { ...attributes, ...objectOf(attributes.ome) };
  if (Array.isArray(document) || ome.views || ome.group || isObject(ome.channels)) ome.renderingSettings = document;
  if (listOf(ome.channels).some(isObject)) ome.omero = ome;
  const version = numberOf(objectOf(objectOf(ome.renderingDefinition).zarrscope).version) ?? SETTINGS_VERSION;
  if (version > SETTINGS_VERSION) throw refuse(`it has settings format ${version}, which needs a newer Zarrscope`);
  const omero = isObject(ome.omero) ? parseOmero(ome.omero, axes) : undefined;
  const [definition] = withDefinitions(ome.renderingSettings ?? ome.renderingDefinition, omero, axes);
  if (!definition || Object.keys(definition.channels).length === 0) {
    throw refuse('it holds neither a "renderingDefinition" with views nor an "omero" block with channels');
  }
  return definition;
}
