// The close look at an opening picture that seems to show nothing. It loads only then.

import type { DType } from "../../model/dtype";
import { AUTO_PERCENTILE, autoWindow } from "../../model/histogram";
import type { Dimension } from "../../model/plane-request";
import { drawnChannels, type Mixing } from "../../model/rendering";
import type { Pyramid } from "../scene/pyramid";
import { VISIBLE_BY_DEFAULT } from "../state/defaults";
import { merge } from "../state/merge";
import type { SampleSource, ValueSample } from "../tiles/sampling";
import { otherPositions, type Position } from "./opening-plane";
import { isFaulty, judgePicture, judgeWindow, type SampledChannel, sampledChannel } from "./picture-verdict";
import { type Effort, Search } from "./search";
import { among, inColor, type Mending, mended, recolored, storedChannel, tickedChannels } from "./stated-faults";

/** Chunks that each step may ask for. `docs/reference/display.md` gives their sum. */
const ALLOWANCE = { plane: 48, otherPlanes: 96, finestPlanes: 16, eachChannel: 16, allChannels: 48 };
const SEARCHED_CHANNELS = 3;
/** Hidden channels are judged too, so that ticking one shows it. */
const JUDGED_CHANNELS = 64;

const USUAL: Effort = { level: "coarse", tiles: 9 };
const BRIEF: Effort = { level: "coarse", tiles: 4, tilesOfLaterChannels: 1 };
const FURTHER: Effort[] = [
  { level: "finest", tiles: 4, corners: true },
  { level: "finer", tiles: 4 },
  { level: "coarse", tiles: 36, corners: true },
];

export interface Subject {
  mixing: Mixing;
  kinds: number[][];
  /** Channels whose windows come from the data in any case. */
  unwindowed: Set<number>;
  axes: Dimension[];
  position: Position;
  may: { move: boolean; mend: boolean; tick: boolean };
  isGrey(channel: number): boolean;
  dtypeOf(channel: number): DType;
  imagesWith(channel: number): Pyramid[];
  /** The usual sample. */
  sample(channel: number, position: Position): Promise<ValueSample>;
  /** What the view has loaded. */
  seen(channel: number): ValueSample | undefined;
}

export interface Review {
  position: Position;
  mending: Mending;
  /** By channel, where data was found. */
  samples: Map<number, ValueSample>;
}

/** The first plane on which at least half of the images have data; failing that, the one on which most have. */
async function findPlane(subject: Subject, search: Search): Promise<Position> {
  const { mixing, position: opening } = subject;
  const ticked = new Set(tickedChannels(mixing).map((key) => storedChannel(mixing, key)));
  const channels = [...ticked].slice(0, SEARCHED_CHANNELS);
  const images = [...new Set(channels.flatMap((channel) => subject.imagesWith(channel)))];
  const others = otherPositions(subject.axes, opening);
  if (others.length === 0 || images.length === 0) return opening;
  let best = { position: opening, count: 0 };
  const look = async (positions: Position[], effort: Effort) => {
    const counts = await Promise.all(positions.map((at) => search.countImages(images, channels, at, effort)));
    for (const [i, count] of counts.entries()) if (count > best.count) best = { position: positions[i]!, count };
  };
  const suffices = () => 2 * best.count >= images.length;
  const lookElsewhere = async (effort: Effort, allowance: number) => {
    search.allowance = allowance;
    const together = Math.ceil(4 / images.length);
    for (let i = 0; i < others.length && !suffices() && !search.spent; i += together)
      await look(others.slice(i, i + together), effort);
  };

  search.allowance = Number.POSITIVE_INFINITY;
  await look([opening], USUAL);
  search.allowance = ALLOWANCE.plane;
  for (const effort of FURTHER) if (!suffices()) await look([opening], effort);
  await lookElsewhere(BRIEF, ALLOWANCE.otherPlanes);
  if (best.count === 0) await lookElsewhere({ level: "finest", tiles: 1 }, ALLOWANCE.finestPlanes);
  return best.position;
}

export async function reviewOpening(subject: Subject, source: SampleSource): Promise<Review> {
  const search = new Search(source);
  const position = subject.may.move ? await findPlane(subject, search) : subject.position;
  const samples = new Map<number, ValueSample>();
  let mixing = subject.mixing;
  let mending: Mending = { channels: {} };
  const apply = (more: Mending) => {
    mixing = mended(mixing, more);
    mending = merge(mending, more);
  };

  let allowance = ALLOWANCE.allChannels;
  /** Failing any signal, the first sample with data. */
  const sampleFurther = async (channel: number, usual: ValueSample) => {
    const found = [usual];
    const others = otherPositions(subject.axes, position).slice(0, 8);
    const looks = [
      ...FURTHER.map((effort) => [position, effort] as const),
      ...others.map((at) => [at, BRIEF] as const),
    ];
    for (const [i, [at, effort]] of looks.entries()) {
      // Other planes get an allowance of their own, since one stain may have been imaged on fewer of them.
      if (i === 0 || i === FURTHER.length) {
        search.allowance = Math.min(allowance, ALLOWANCE.eachChannel);
        allowance -= search.allowance;
      }
      const sample = await search.sample(subject.imagesWith(channel), channel, at, effort);
      if (sample.hasSignal) return sample;
      found.push(sample);
    }
    const seen = subject.seen(channel);
    return seen?.hasSignal ? seen : (found.find(({ hasData }) => hasData) ?? seen);
  };
  const sought = new Set<number>();
  /** Those of `keys` that have data. */
  const sampled = async (keys: number[], further: boolean): Promise<(SampledChannel & { key: number })[]> => {
    const channels = [...new Set(keys.map((key) => storedChannel(mixing, key)))];
    const usual = await Promise.all(channels.map((channel) => subject.sample(channel, position)));
    for (const [i, channel] of channels.entries()) {
      if (sought.has(channel)) continue;
      const sample = usual[i]!.hasSignal || !further ? usual[i] : await sampleFurther(channel, usual[i]!);
      if (sample?.hasData) samples.set(channel, sample);
      if (sample?.hasData || further) sought.add(channel);
    }
    return keys.flatMap((key) => {
      const channel = storedChannel(mixing, key);
      const sample = samples.get(channel);
      const values = sample?.distribution();
      if (!sample || !values?.length) return [];
      const settings = mixing.channels[key]!;
      const window = subject.unwindowed.has(key) ? windowOf(values) : settings.window;
      const color = mixing.colorModel === "greyscale" ? "#ffffff" : settings.color;
      return { key, ...sampledChannel({ ...settings, window, color }, subject.dtypeOf(channel), sample) };
    });
  };

  for (const keys of subject.kinds) {
    const sampleDrawn = () => sampled(among(drawnChannels(mixing), keys), true);
    let drawn = await sampleDrawn();
    if (!subject.may.mend || !isFaulty(judgePicture(drawn))) continue;
    if (mixing.colorModel === "greyscale" && tickedChannels(mixing).length > 1) {
      apply(inColor(mixing, subject));
      drawn = await sampleDrawn();
    }
    const verdict = judgePicture(drawn);
    if (!isFaulty(verdict)) continue;
    const all = await sampled(keys.slice(0, JUDGED_CHANNELS), false);
    if (drawn.length === 0 && all.length > 0 && subject.may.tick) {
      const grey = mixing.colorModel === "greyscale";
      const shown = all.slice(0, grey ? 1 : VISIBLE_BY_DEFAULT).map(({ key }) => key);
      const visibility = keys.map((key) => [key, { visible: shown.includes(key) }]);
      const reason = "The channels that the store shows are empty, so those with data are shown.";
      apply({ channels: Object.fromEntries(visibility), reason });
      drawn = await sampleDrawn();
      if (!isFaulty(judgePicture(drawn))) continue;
    }
    const faulty = all.filter((channel) => isFaulty(judgeWindow(channel)) && !subject.unwindowed.has(channel.key));
    const colors = drawn.length > 0 ? recolored(mixing.channels, keys) : {};
    if (Object.keys(colors).length > 0)
      apply({ channels: colors, reason: "A stored colour is black, so another is used." });
    if (faulty.length === 0) continue;
    apply({
      channels: Object.fromEntries(faulty.map(({ key, values }) => [key, { window: windowOf(values) }])),
      reason: `The stored contrast would be nearly ${verdict === "black" ? "black" : "all saturated"}, so it is taken from the data.`,
    });
  }
  return { position, mending, samples };
}

const windowOf = (values: Float64Array) => autoWindow(values, AUTO_PERCENTILE)!;
