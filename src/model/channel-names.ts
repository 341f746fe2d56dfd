import { type Problem, warning } from "../base/problem";
import { offerAsStored } from "./as-stored";
import type { ImageInfo } from "./image";

/** "Channel 0", "ch2", "Channel:1:0" and "3" only count. "488" is a name. */
const NUMBERED = /^((channel|chan|ch|c)[\s_:#-]*\d+([_:]\d+)?|\d{0,2})$/;

/** What a channel is matched by across images. Undefined where its label only gives its position. */
export function channelName(label: string | undefined): string | undefined {
  const name = (label ?? "").trim().toLowerCase();
  return NUMBERED.test(name) ? undefined : name;
}

/** Equal for images that have the same stains in the same order. */
export function stainsOf(labels: (string | undefined)[]): string {
  const names = labels.map((label) => channelName(label) ?? "");
  return names.join("\n").trimEnd();
}

export function stainsOfImage({ renderings }: ImageInfo): string {
  return stainsOf(
    Object.values(renderings[0]?.channels ?? {}).flatMap(({ label, shows }) => (shows === undefined ? [label] : [])),
  );
}

export function channelsDiffer(path: string, first: string): Problem {
  const message = `The channels of ${path} are not those of ${first}, so channels are matched by name.`;
  return warning("channels_differ", path, message, offerAsStored("channels"));
}
