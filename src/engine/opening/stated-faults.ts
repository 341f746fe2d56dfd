// Display settings that give no picture whatever the pixels are.

import {
  type ChannelGroup,
  type ChannelSettings,
  type ColorModel,
  drawnChannels,
  type Mixing,
} from "../../model/rendering";
import { defaultColor, VISIBLE_BY_DEFAULT } from "../state/defaults";
import { merge } from "../state/merge";
import { hasBlackColor } from "./picture-verdict";

/** Changes to a store's settings, and the reason for the user. */
export interface Mending {
  channels: Record<number, Partial<ChannelSettings>>;
  groups?: ChannelGroup[];
  colorModel?: ColorModel;
  reason?: string;
}

export interface ChannelKinds {
  /** The keys of the channels of each kind of image. */
  kinds: number[][];
  isMixed: boolean;
  isGrey(channel: number): boolean;
}

/** The channel whose values a key shows: its own, unless it is a further view. */
export const storedChannel = ({ channels }: Mixing, key: number) => channels[key]?.shows ?? key;

export const tickedChannels = (mixing: Mixing) => drawnChannels({ ...mixing, colorModel: "color" });

/** Those of `keys` that are among `others`. */
export function among(keys: number[], others: number[]): number[] {
  const allowed = new Set(others);
  return keys.filter((key) => allowed.has(key));
}

/** Colours for those of one image's channels that are black, unlike the others' where possible. */
export function recolored(channels: Mixing["channels"], keys: number[]): Mending["channels"] {
  const black = keys.filter((key) => hasBlackColor(channels[key]!));
  const used = new Set(keys.map((key) => channels[key]!.color));
  const free = keys.map((_, i) => defaultColor(i, keys.length)).filter((color) => !used.has(color));
  return Object.fromEntries(black.map((key, i) => [key, { color: free[i] ?? "#ffffff" }]));
}

/** Leaves the greyscale model. A channel that is alone in its image stays grey. */
export function inColor(mixing: Mixing, channels: Pick<ChannelKinds, "isGrey">): Mending {
  const grey = tickedChannels(mixing).filter((key) => channels.isGrey(key));
  return {
    channels: Object.fromEntries(grey.map((key) => [key, { color: "#ffffff", lut: null }])),
    colorModel: "color",
    reason: "The stored greyscale model would hide channels that are ticked, so they are shown in colour.",
  };
}

export function mendStatedFaults(stored: Mixing, channels: ChannelKinds): Mending {
  let mixing = stored;
  let mending: Mending = { channels: {} };
  const apply = (more: Mending) => {
    mixing = mended(mixing, more);
    mending = merge(mending, more);
  };
  for (const keys of channels.kinds) {
    if (among(tickedChannels(mixing), keys).length > 0) continue;
    const shown = keys.slice(0, mixing.colorModel === "greyscale" ? 1 : VISIBLE_BY_DEFAULT);
    const anyTicked = keys.some((key) => mixing.channels[key]!.visible);
    apply({
      channels: Object.fromEntries(anyTicked ? [] : shown.map((key) => [key, { visible: true }])),
      groups: mixing.groups.map((group) => ({ ...group, visible: true })),
      reason: "The stored settings show no channel, so the first are shown.",
    });
  }
  // Converters that tick three channels set this model for the number of channels alone. With two it may be meant.
  const hidden = mixing.colorModel === "greyscale" ? tickedChannels(mixing).length - 1 : 0;
  if (hidden >= (channels.isMixed ? 1 : 2)) {
    const mend = inColor(mixing, channels);
    // Images that are each grey by themselves look just as they are stored.
    const allGrey = drawnChannels(mixing).every((key) => channels.isGrey(key));
    apply(allGrey ? { ...mend, reason: mending.reason } : mend);
  }
  for (const keys of mixing.colorModel === "color" ? channels.kinds : []) {
    const drawn = among(drawnChannels(mixing), keys);
    if (!drawn.every((key) => hasBlackColor(mixing.channels[key]!))) continue;
    apply({ channels: recolored(mixing.channels, keys), reason: "The stored colour is black, so another is used." });
  }
  return mending;
}

export function mended(mixing: Mixing, { reason: _, ...changes }: Mending): Mixing {
  return merge(mixing, changes);
}
