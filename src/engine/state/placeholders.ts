import { isWhole } from "./merge";
import type { StateSchema } from "./state-schema";
import type { ViewPatch } from "./view-state";

function differing<T extends object>(own: T, blank: object): T {
  const isBlank = (key: string, value: unknown) =>
    JSON.stringify(value) === JSON.stringify(blank[key as keyof typeof blank]);
  return Object.fromEntries(Object.entries(own).filter(([key, value]) => !isBlank(key, value))) as T;
}

/**
 * Until its sources are open, a state holds blanks. A host that passes such a state back, as a controlled component
 * does, must not turn them into choices that override the store's own settings. The same goes for windows and planes
 * that the pixels may yet overrule.
 */
export function withoutPlaceholders(
  { blankState, blankLayer }: StateSchema,
  patch: ViewPatch,
  isProvisional: {
    window(layer: number, channel: number, window: unknown): boolean;
    index(axis: string, index: unknown): boolean;
  },
): ViewPatch {
  if (!isWhole(patch) || patch.layers!.length === 0) return patch;
  const layers = patch.layers!.map((layer, i) => {
    const channels = Object.entries(layer.channels!).map(([index, channel]) => [
      index,
      isProvisional.window(i, Number(index), channel?.window) ? { ...channel, window: undefined } : channel,
    ]);
    return channels.length === 0
      ? { ...differing(layer, blankLayer), source: layer.source, channels: {} }
      : { ...layer, channels: Object.fromEntries(channels) };
  });
  const unopened = patch.layers!.every(({ channels }) => Object.keys(channels!).length === 0);
  if (unopened) return { ...differing(patch, blankState), layers };
  const position = Object.entries(patch.position!).filter(([axis, index]) => !isProvisional.index(axis, index));
  return { ...patch, position: Object.fromEntries(position), layers };
}
