// Stored windows of channels that turn up after the first image's: in another well, or another plate of a screen.
import type { ValueSample } from "../tiles/sampling";
import { isFaulty, judgePicture, judgeWindow, type SampledChannel } from "./picture-verdict";

export type KeyedSample = [key: number, sample: ValueSample];

/**
 * The channels whose windows show nothing. One dark channel may well be true, so they count only where the store's
 * windows are `inDoubt` already, or where together they give no picture.
 */
export function faultyWindows(
  samples: KeyedSample[],
  channelOf: (sample: KeyedSample) => SampledChannel,
  inDoubt: boolean,
): KeyedSample[] {
  const withData = samples.filter(([, sample]) => sample.hasData);
  if (withData.length === 0 || !(inDoubt || isFaulty(judgePicture(withData.map(channelOf))))) return [];
  return withData.filter((sample) => isFaulty(judgeWindow(channelOf(sample))));
}
