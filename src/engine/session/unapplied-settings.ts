import { type Problem, warning } from "../../base/problem";
import { channelCount, type ImageInfo } from "../../model/image";
import type { RenderingDefinition } from "../../model/rendering";
import { takesRegion } from "../stage/cameras";
import type { LayerContent } from "./open-layer";

const MOST_NAMED = 12;

/** What an image has no place for: channels, planes and levels past its last. */
function beyondImage(definition: RenderingDefinition, image: ImageInfo, shape: number[]): string[] {
  const { channels, position = {}, projection, region = {}, plane = "xy", level = 0 } = definition;
  const names: string[] = [];
  for (const [key, { shows = Number(key), label }] of Object.entries(channels))
    if (shows >= channelCount(image, shape)) names.push(`${label || `channel ${shows + 1}`} (no such channel)`);
  for (const [axis, { name }] of image.axes.entries()) {
    const last = (shape[axis] ?? 1) - 1;
    const index = name === projection?.axis ? projection.from : (region[name]?.[0] ?? position[name] ?? 0);
    // With one plane there is no other that could have been meant.
    if (index > last && last > 0) names.push(`${name} = ${index} (the last is ${last})`);
  }
  if (plane !== "xy" && (shape[image.roles.z] ?? 1) < 2) names.push(`the plane ${plane} (no depth)`);
  if (level >= image.levels.length) names.push(`resolution ${level} (the last is ${image.levels.length - 1})`);
  return names;
}

/** One warning that names the settings of `definition` which have no effect on this image, if there are any. */
export function unappliedSettings(definition: RenderingDefinition, content: LayerContent, path: string): Problem[] {
  const [first] = content.samples;
  const names = [...(definition.unapplied ?? []), ...(first ? beyondImage(definition, first.image, first.shape) : [])];
  if (!takesRegion(content)) names.push(...Object.keys(definition.region ?? {}).map((axis) => `the range on ${axis}`));
  if (names.length === 0) return [];
  const more = names.length > MOST_NAMED ? `; and ${names.length - MOST_NAMED} more` : "";
  const message = `Rendering settings not applied: ${names.slice(0, MOST_NAMED).join("; ")}${more}.`;
  return [warning("settings_not_applied", path, message)];
}
