// Whether display settings give a picture at all. Taste is not judged: a dim or a bright picture stands.

import { byteWidth, type DType, isFloat, nominalRange } from "../../model/dtype";
import { type Distribution, quantile } from "../../model/histogram";
import type { ChannelSettings } from "../../model/rendering";
import type { ValueSample } from "../tiles/sampling";

/** Shares of full brightness. A window of the type's whole range is a writer's default, and gets less benefit of doubt. */
const NEARLY_BLACK = { chosen: 0.08, wholeRange: 0.25 };
/** The shares of pixels that may be brighter, as hot pixels are. Sparse spots in a chosen window are a picture. */
const BRIGHTEST = { chosen: 0.9998, wholeRange: 0.998 };

/** Of full brightness: a picture with less between its darkest and brightest pixels is one grey. */
const LEAST_SPREAD = 0.04;
/** A window that ends further above the noise than this factor was not made for that camera. */
const MOST_OVER_OFFSET = 500;

/** "background" is dark for good reason: the window suits the camera, and the channel holds nothing but its noise. */
export type Verdict = "fine" | "background" | "black" | "saturated";

export const isFaulty = (verdict: Verdict) => verdict === "black" || verdict === "saturated";

export interface SampledChannel {
  settings: ChannelSettings;
  dtype: DType;
  /** Not empty. */
  values: Distribution;
  /** False where each tile has one value throughout. */
  hasStructure: boolean;
  isBackground: boolean;
}

export function sampledChannel(settings: ChannelSettings, dtype: DType, sample: ValueSample): SampledChannel {
  const { hasStructure, isBackground } = sample;
  return { settings, dtype, values: sample.distribution(), hasStructure, isBackground };
}

/** Red, green and blue at full brightness, from 0 to 1. A table may have any colour. */
function componentsOf({ color, lut }: ChannelSettings): number[] {
  return lut ? [1, 1, 1] : [1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16) / 255);
}

export const hasBlackColor = (settings: ChannelSettings) => Math.max(...componentsOf(settings)) < NEARLY_BLACK.chosen;

export function isWholeRange([start, end]: [number, number], dtype: DType): boolean {
  const [low, high] = nominalRange(dtype);
  return !isFloat(dtype) && byteWidth(dtype) > 1 && start <= Math.max(low, 0) && end >= high - 1;
}

/** Where a value lies in the window: 0 at its dark end and 1 at its bright one. */
const shareOf = ({ window: [start, end] }: ChannelSettings, value: number) => (value - start) / (end - start);

function brightness({ family, coefficient }: ChannelSettings, share: number): number {
  const u = Math.min(1, Math.max(0, share));
  if (family === "polynomial") return u ** coefficient;
  return family === "logarithmic" ? Math.log(Math.max(1, 255 * u)) / Math.log(255) : u;
}

/** The window's share that `part` of the pixels lie below, whichever way the window runs. */
function shareAt({ settings, values }: SampledChannel, part: number): number {
  const [start, end] = settings.window;
  return shareOf(settings, quantile(values, start > end ? 1 - part : part));
}

/** What one channel's window makes of its values, whatever its colour. */
export function judgeWindow(channel: SampledChannel): Verdict {
  const { settings, dtype, values, hasStructure } = channel;
  const [start, end] = settings.window;
  if (start === end) return quantile(values, 0.5) > end ? "saturated" : "black";
  if (values[0] === values.at(-1) && shareAt(channel, 0) > 1) return "fine";
  // A bright background may be clipped on purpose, as long as it lies near the window's end and something stands out.
  const isBrightField = shareAt(channel, 0.9) < 1.25 && shareAt(channel, 0.002) < 0.75;
  if (shareAt(channel, 0.03) > 1 && !isBrightField) return "saturated";
  if (shareAt(channel, 1 / 3) > 1 && shareAt(channel, 0.9) > 2) return "saturated";
  const kind = isWholeRange(settings.window, dtype) ? "wholeRange" : "chosen";
  const peak = brightness(settings, shareAt(channel, BRIGHTEST[kind]));
  const spread = peak - brightness(settings, shareAt(channel, 1 - BRIGHTEST[kind]));
  if (kind === "wholeRange") {
    // A signed type puts 0 at half brightness.
    const isOneGrey = start < 0 ? spread < NEARLY_BLACK.wholeRange : hasStructure && spread < LEAST_SPREAD;
    return isOneGrey || peak < NEARLY_BLACK.wholeRange ? "black" : "fine";
  }
  if (peak >= NEARLY_BLACK.chosen) return "fine";
  // More contrast would bring out nothing in a flat grey, as long as it is a grey at all.
  if (!hasStructure && (peak >= 1 / 255 || byteWidth(dtype) === 1)) return "fine";
  const middle = quantile(values, 0.5);
  return channel.isBackground && start < 2 * middle && end < MOST_OVER_OFFSET * middle ? "background" : "black";
}

/** A picture is fine if any of the drawn channels that have data can be made out in it. */
export function judgePicture(channels: SampledChannel[]): Verdict {
  const verdicts = channels.map((channel) => (hasBlackColor(channel.settings) ? "black" : judgeWindow(channel)));
  // Channels add, so those that are saturated can bury the others.
  const background = [0, 1, 2].map((component) =>
    channels.reduce((sum, channel, i) => {
      const { settings } = channel;
      if (verdicts[i] !== "saturated" || settings.lut || settings.inverted) return sum;
      return sum + componentsOf(settings)[component]! * (brightness(settings, shareAt(channel, 0.03)) || 0);
    }, 0),
  );
  const anySaturated = verdicts.includes("saturated");
  const isBuried = ({ settings }: SampledChannel) =>
    componentsOf(settings).every((part, component) => part < 0.25 || background[component]! >= 1);
  if (channels.some((channel, i) => verdicts[i] === "fine" && !isBuried(channel))) return "fine";
  if (anySaturated) return "saturated";
  return verdicts.length > 0 && !verdicts.includes("black") ? "background" : "black";
}
