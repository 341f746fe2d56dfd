import { isWhole } from "./merge";
import { BLANK_LAYER, BLANK_STATE, type ViewPatch } from "./view-state";

function differing<T extends object>(own: T, blank: object): T {
  const isBlank = (key: string, value: unknown) =>
    JSON.stringify(value) === JSON.stringify(blank[key as keyof typeof blank]);
  return Object.fromEntries(Object.entries(own).filter(([key, value]) => !isBlank(key, value))) as T;
}

/**
 * Until its sources are open, a state holds blanks. A host that passes such a state back, as a controlled component
 * does, must not turn them into choices that override the store's own settings.
 */
export function withoutPlaceholders(
  patch: ViewPatch,
  isWaiting: (layer: number, channel: number, window: unknown) => boolean,
): ViewPatch {
  if (!isWhole(patch) || patch.layers!.length === 0) return patch;
  const layers = patch.layers!.map((layer, i) => {
    const channels = Object.entries(layer.channels!).map(([index, channel]) => [
      index,
      isWaiting(i, Number(index), channel?.window) ? { ...channel, window: undefined } : channel,
    ]);
    return channels.length === 0
      ? { ...differing(layer, BLANK_LAYER), source: layer.source, channels: {} }
      : { ...layer, channels: Object.fromEntries(channels) };
  });
  const unopened = patch.layers!.every(({ channels }) => Object.keys(channels!).length === 0);
  return { ...(unopened ? differing(patch, BLANK_STATE) : patch), layers };
}
