import { LIMITS } from "../base/limits";

export const FAMILIES = ["linear", "polynomial", "exponential", "logarithmic"] as const;
export type Family = (typeof FAMILIES)[number];
export type ColorModel = "color" | "greyscale";

export const PLANES = ["xy", "xz", "yz"] as const;
/** The horizontal axis first. */
export type Plane = (typeof PLANES)[number];

export const PROJECTION_MODES = ["max", "min", "mean"] as const;
export type ProjectionMode = (typeof PROJECTION_MODES)[number];

export interface Projection {
  axis: string;
  /** Level-0 indices, both included. */
  from: number;
  to: number;
  mode: ProjectionMode;
}

export interface ChannelSettings {
  visible: boolean;
  label: string;
  /** "#rrggbb" */
  color: string;
  /** The name of a lookup table, which replaces `color`. */
  lut: string | null;
  window: [number, number];
  family: Family;
  coefficient: number;
  inverted: boolean;
  noiseReduction: boolean;
  /** Set on a further view of a channel: the key of that channel. */
  shows?: number;
  /** In a screen: what it is matched by, so that a link finds it whichever plate is read first. */
  stain?: string;
}

/** Further views are keyed from here up, past any channel. */
export const FIRST_FURTHER_VIEW = LIMITS.channels;

export interface ChannelGroup {
  name: string;
  visible: boolean;
  channels: number[];
}

/** One way to display an image, as a store or a settings file gives it. Anything may be left out. */
export interface RenderingDefinition {
  name?: string;
  channels: Record<number, Partial<ChannelSettings>>;
  /** The limits of each channel's slider. */
  ranges?: Record<number, [number, number]>;
  groups?: ChannelGroup[];
  colorModel?: ColorModel;
  position?: Record<string, number>;
  projection?: Projection | null;
  plane?: Plane;
  /** The part of the plane to open on: level-0 indices by axis name, both ends included. */
  region?: Record<string, [number, number]>;
  /** The level to open at, one pixel of it to a screen pixel. */
  level?: number;
  markSaturated?: boolean;
  /** The user's own tables by name, each as 256 × "rrggbb". */
  luts?: Record<string, string>;
  /** Some channel states a window from 0 to 0, which is left out of `channels`. */
  hasEmptyWindow?: boolean;
  /** Stated settings that have no counterpart here, worded for the user. */
  unapplied?: string[];
}

export interface Mixing {
  channels: Record<number, ChannelSettings>;
  groups: ChannelGroup[];
  colorModel: ColorModel;
}

/** The channels that reach the screen, in order. The greyscale model draws only the first. */
export function drawnChannels({ channels, groups, colorModel }: Mixing): number[] {
  const grouped = new Set(groups.flatMap((group) => group.channels));
  const inVisibleGroup = new Set(groups.flatMap((group) => (group.visible ? group.channels : [])));
  const drawn = Object.keys(channels)
    .map(Number)
    .filter((index) => channels[index]!.visible && (!grouped.has(index) || inVisibleGroup.has(index)));
  return colorModel === "greyscale" ? drawn.slice(0, 1) : drawn;
}

/** The channels whose values the drawn ones need, each once and in order. */
export function neededChannels(mixing: Mixing): number[] {
  const needed = drawnChannels(mixing).map((key) => mixing.channels[key]?.shows ?? key);
  return [...new Set(needed)].sort((a, b) => a - b);
}

/** How a table of 256 colours is written in links and settings files. */
export const LUT_TEXT = /^[0-9a-f]{1536}$/;

/** The name under which a built-in table is kept: "Fire.lut", "mpl-viridis" and "Greys" are all understood. */
export function lutKey(name: string): string {
  const key = name
    .trim()
    .toLowerCase()
    .replace(/\.lut$/, "")
    .replace(/^mpl-/, "")
    .replace(/[ -]/g, "_");
  return /^(gr[ae]ys?|white)$/.test(key) ? "grays" : key;
}
