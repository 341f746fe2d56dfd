import { defined } from "../../base/json";
import { isCancellation, type Problem, type Report, toProblem } from "../../base/problem";
import type { DType } from "../../model/dtype";
import { AUTO_PERCENTILE, autoWindow } from "../../model/histogram";
import { drawnChannels, type Mixing } from "../../model/rendering";
import type { Pyramid } from "../scene/pyramid";
import type { Scene } from "../scene/scene";
import { merge } from "../state/merge";
import type { LayerPatch } from "../state/view-state";
import { levelToSample, type SampleSource, type ValueSample } from "../tiles/sampling";
import type { Pixels } from "../tiles/tile-pixels";
import type { Tile } from "../tiles/tile-store";
import { faultyWindows, type KeyedSample } from "./added-windows";
import { Glance } from "./glance";
import { LayerChannels } from "./layer-channels";
import { hiddenChannelNotice, mendingNotice, windowNotices } from "./notices";
import { OpeningPlane, type Position, sampledPlanes } from "./opening-plane";
import { isFaulty, judgePicture, sampledChannel } from "./picture-verdict";
import { sampleChannel } from "./plate-sample";
import { among, type Mending, mended, mendStatedFaults, storedChannel, tickedChannels } from "./stated-faults";

export interface PictureEnvironment {
  source: SampleSource;
  report: Report;
  onChange(): void;
  /** What a link or the user has set, which wins. `position` is undefined where another layer decides it. */
  edits(): { layer: LayerPatch; position: Position | undefined };
}

/** Each change of the settings costs as much as there are channels, so the changes must not be as many as well. */
const MOST_BATCHES = 8;

function batchesOf(keys: number[]): number[][] {
  const size = Math.ceil(keys.length / MOST_BATCHES);
  return Array.from({ length: size && Math.ceil(keys.length / size) }, (_, i) => keys.slice(i * size, (i + 1) * size));
}

/** The channel settings and the plane that a layer opens with: the store's own, unless they would show nothing. */
export class FirstPicture {
  mixing!: Mixing;
  readonly plane: OpeningPlane;
  /** Channels that are not drawn until their window has come from the data. */
  readonly waiting = new Set<number>();
  /** Until then the pixels may yet overrule the store. */
  judged = false;
  /** Counts the times that `sample` has come to give other values. */
  samplings = 0;
  readonly #channels: LayerChannels;
  readonly #glance = new Glance();
  readonly #samples = new Map<string, Promise<ValueSample>>();
  /** Channels whose window is from a sample with no data, or only noise. The first tiles with more give them another. */
  readonly #awaitingSignal = new Set<number>();
  /** The stored windows were of no use, so that of a stain that turns up later is in doubt too. */
  #windowsOverruled = false;
  #fromData: Mending = { channels: {} };
  readonly #tasks = new Set<Promise<void>>();
  #reviewing: Promise<void> | undefined;

  constructor(
    private readonly scene: Scene,
    acquisition: number | undefined,
    private readonly samples: Pyramid[],
    dtype: DType,
    private readonly environment: PictureEnvironment,
  ) {
    const edited = (key: "label" | "stain") =>
      Object.entries(environment.edits().layer.channels ?? {}).flatMap(([index, channel]) =>
        channel?.[key] && channel.shows === undefined ? [[Number(index), channel[key]] as const] : [],
      );
    this.#channels = new LayerChannels(scene, acquisition, samples, dtype, (key) => new Map(edited(key)));
    this.#channels.onChange = () => {
      this.#takeStored();
      environment.onChange();
    };
    const known = [...scene.context.images].filter((pyramid) => this.includes(pyramid) && !pyramid.guessed);
    this.plane = new OpeningPlane(scene, samples, known);
    this.#reportPlane();
    this.#takeStored();
    const pooling = this.#channels.poolFurther((path) =>
      environment.source.schedule((signal) => scene.context.dataset.image(path, signal)),
    );
    if (pooling) this.#run(pooling.then(() => this.#takeStored()));
  }

  get busy(): boolean {
    return this.#tasks.size > 0;
  }

  async settled(): Promise<void> {
    while (this.busy) await Promise.allSettled(this.#tasks);
  }

  get luts(): Record<string, string> {
    return this.#channels.luts;
  }

  includes(pyramid: Pyramid): boolean {
    return this.#channels.includes(pyramid);
  }

  dtypeOf(key: number): DType {
    return this.#channels.dtypeOf(storedChannel(this.mixing, key));
  }

  /** A channel's values across the whole image, or across wells. It does not depend on the view. */
  sample(channel: number, position = this.plane.inImages): Promise<ValueSample> {
    const key = this.#keyOf(channel, position);
    const images = this.#channels.imagesWith(channel);
    const planes = sampledPlanes(this.plane.axes, position, this.samples.length === 1);
    const sampling = this.#samples.get(key) ?? sampleChannel(this.environment.source, images, planes, channel);
    this.#samples.set(key, sampling);
    return sampling;
  }

  onPixels(tile: Tile, pixels: Pixels): void {
    if ((this.judged && !this.busy && this.#awaitingSignal.size === 0) || !this.includes(tile.levelPlane.pyramid))
      return;
    this.#glance.add(tile, pixels);
    if (this.busy || this.#awaitingSignal.size > 0) this.#glance.addIfSignal(tile, pixels);
    if (this.#glance.isEnough && !this.judged) this.judge();
  }

  /** Decides by the tiles that have come whether the picture needs a closer look. */
  judge(): void {
    if (this.busy) return;
    if (this.#channels.poolAgain()) this.#channels.onChange();
    const { samples, signals, channels: seen } = this.#glance;
    const stored = (key: number) => storedChannel(this.mixing, key);
    const revealed = [...this.#awaitingSignal].filter((key) => signals.has(stored(key)));
    this.#setWindows(revealed.map((key) => [key, signals.get(stored(key))!]));
    for (const key of revealed) {
      const signal = signals.get(stored(key))!;
      this.#awaitingSignal.delete(key);
      this.#samples.set(this.#keyOf(stored(key), this.plane.inImages), Promise.resolve(signal));
      this.samplings++;
    }
    if (revealed.length > 0) this.environment.onChange();

    if (this.judged) return;
    const shown = this.#shown;
    const drawn = drawnChannels(shown).filter((key) => seen.has(stored(key)));
    const { layer, position = this.plane.inImages } = this.environment.edits();
    const mayMove = this.plane.axes.some(({ name, size }) => size > 1 && !(name in position));
    const lacksData = mayMove && this.#glance.mostlyBlank;
    if (!lacksData && drawn.every((key) => layer.channels?.[key]?.window)) return;
    this.judged = true;
    const isFine = (keys: number[]) => {
      const own = among(drawn, keys);
      const sampled = own.flatMap((key) => {
        const sample = samples.get(stored(key));
        if (!sample?.distribution().length) return [];
        const settings = { ...shown.channels[key]!, ...(shown.colorModel === "greyscale" && { color: "#ffffff" }) };
        return sampledChannel(settings, this.dtypeOf(key), sample);
      });
      return own.length === 0 || !isFaulty(judgePicture(sampled));
    };
    if (lacksData || !this.#channels.kinds.every(isFine)) this.review();
    else this.#reportHiddenChannel();
  }

  /** Looks closely, once. Never rejects. */
  review(): Promise<void> {
    this.judged = true;
    this.#reviewing ??= this.#run(this.#review());
    return this.#reviewing;
  }

  /** Takes contrast from the data again, where none could be read before. */
  forgetFailures(): void {
    this.#samples.clear();
    for (const keys of batchesOf([...this.#awaitingSignal])) this.#run(this.#findWindows(keys));
  }

  close(): void {
    this.#channels.close();
  }

  /** A sample of a level that has turned out to be unfilled is of no more use. */
  #keyOf(channel: number, position: Position): string {
    return JSON.stringify([channel, position, levelToSample(this.samples[0]!, this.samples.length)]);
  }

  async #run(task: Promise<void>): Promise<void> {
    this.#tasks.add(task);
    try {
      await task;
    } catch (error) {
      if (!isCancellation(error)) this.environment.report(toProblem(error, ""));
    }
    this.#tasks.delete(task);
    this.environment.onChange();
  }

  /** Again whenever more is known of the store's own settings. */
  #takeStored(): void {
    const before = this.mixing?.channels ?? {};
    const mending = this.#compose();
    const { hasEmptyWindow = false } = this.samples[0]!.image.renderings[0] ?? {};
    const { layer } = this.environment.edits();
    const shown = this.#shown;
    this.#report(mendingNotice(shown, layer, mending));
    for (const notice of windowNotices(shown, layer, this.#channels.windowsDiffer, hasEmptyWindow))
      this.#report(notice);
    const added = Object.keys(this.mixing.channels)
      .map(Number)
      .filter((key) => !(key in before));
    const { unwindowed } = this.#channels;
    const byEntry = new Map<string | undefined, number[]>();
    for (const key of added.filter((own) => !unwindowed.has(own))) {
      const entry = this.#channels.laterEntryOf(key);
      if (!byEntry.get(entry)?.push(key)) byEntry.set(entry, [key]);
    }
    for (const [entry, keys] of byEntry) {
      if (entry === undefined)
        for (const some of batchesOf(this.#reviewing ? keys : [])) this.#run(this.#checkAdded(some));
      else if (!this.scene.context.asStored.contrast) this.#run(this.#checkAdded(keys, entry));
    }
    // The picture must not wait for a hidden channel, whether the store or a link shows it.
    const fresh = added.filter((key) => unwindowed.has(key));
    const ticked = new Set(tickedChannels(shown));
    for (const isTicked of [true, false])
      for (const keys of batchesOf(fresh.filter((key) => ticked.has(key) === isTicked)))
        this.#run(this.#findWindows(keys));
  }

  get #stored(): Mixing {
    const { groups = [], colorModel = "color" } = this.samples[0]!.image.renderings[0] ?? {};
    return { channels: this.#channels.settings, groups, colorModel };
  }

  /** With what a link has set, but for its windows: it is the store's windows that are judged. */
  get #shown(): Mixing {
    const { channels = {}, groups, colorModel } = this.environment.edits().layer;
    const known = Object.keys(this.mixing.channels).map((key) => [
      key,
      { ...channels[Number(key)], window: undefined },
    ]);
    return mended(this.mixing, { channels: Object.fromEntries(known), ...defined({ groups, colorModel }) });
  }

  #compose(): Mending {
    const stored = this.#stored;
    const mending = this.scene.context.asStored.contrast ? { channels: {} } : mendStatedFaults(stored, this.#channels);
    this.mixing = mended(mended(stored, mending), this.#fromData);
    return mending;
  }

  #sampleKeys(keys: number[]) {
    return keys.map(
      async (key): Promise<[number, ValueSample]> => [key, await this.sample(storedChannel(this.mixing, key))],
    );
  }

  async #findWindows(keys: number[]): Promise<void> {
    for (const key of keys) this.waiting.add(key);
    try {
      const sampling = this.#sampleKeys(keys);
      // One channel that fails costs the others nothing.
      const results = await Promise.allSettled(sampling);
      const samples = results.flatMap((result) => (result.status === "fulfilled" ? [result.value] : []));
      this.#setWindows(samples);
      // Tiles that could not be read are no reason to look for others.
      const empty = samples.filter(([, sample]) => !sample.hasSignal && sample.tiles > 0).map(([key]) => key);
      if (empty.length > 0 && among(empty, drawnChannels(this.#shown)).length > 0) await this.review();
      await Promise.all(sampling);
    } finally {
      for (const key of keys) this.waiting.delete(key);
    }
  }

  /** `entry` is the plate of a screen that has brought the channels, and whose picture they are. */
  async #checkAdded(keys: number[], entry?: string): Promise<void> {
    await this.#reviewing;
    const inDoubt = entry === undefined;
    if (inDoubt && !this.#windowsOverruled) return;
    const judged = inDoubt ? keys : among(keys, tickedChannels(this.#shown));
    const channelOf = ([key, sample]: KeyedSample) =>
      sampledChannel(this.mixing.channels[key]!, this.dtypeOf(key), sample);
    const faulty = faultyWindows(await Promise.all(this.#sampleKeys(judged)), channelOf, inDoubt);
    this.#setWindows(faulty);
    if (inDoubt || faulty.length === 0) return;
    const channels = Object.fromEntries(faulty.map(([key]) => [key, { window: this.mixing.channels[key]!.window }]));
    const reason = `The contrast stored in ${entry} shows nothing, so it is taken from the data.`;
    this.#report(mendingNotice(this.#shown, this.environment.edits().layer, { channels, reason }));
  }

  #setWindows(samples: KeyedSample[]): void {
    const channels: Mending["channels"] = {};
    for (const [key, sample] of samples) {
      const window = autoWindow(sample.distribution(), AUTO_PERCENTILE);
      if (sample.hasSignal) this.#awaitingSignal.delete(key);
      else this.#awaitingSignal.add(key);
      if (window) channels[key] = { window };
    }
    if (Object.keys(channels).length === 0) return;
    this.#fromData = merge(this.#fromData, { channels });
    this.#compose();
  }

  async #review(): Promise<void> {
    const { reviewOpening } = await import("./review");
    const { asStored } = this.scene.context;
    const channels = this.#channels;
    const { position, mending, samples } = await reviewOpening(
      {
        mixing: this.#shown,
        kinds: channels.kinds,
        unwindowed: channels.unwindowed,
        axes: this.plane.axes,
        position: this.plane.inImages,
        may: {
          move: !asStored.plane,
          mend: !asStored.contrast,
          tick: Object.values(this.environment.edits().layer.channels ?? {}).every((own) => own?.visible === undefined),
        },
        isGrey: (channel) => channels.isGrey(channel),
        dtypeOf: (channel) => channels.dtypeOf(channel),
        imagesWith: (channel) => channels.imagesWith(channel),
        sample: (channel, at) => this.sample(channel, at),
        seen: (channel) => this.#glance.samples.get(channel),
      },
      this.environment.source,
    );
    const moved = this.plane.moveTo(position);
    for (const [channel, sample] of samples) this.#samples.set(this.#keyOf(channel, position), Promise.resolve(sample));
    const stale = [...channels.unwindowed].filter((key) => moved || samples.has(storedChannel(this.mixing, key)));
    this.#setWindows(await Promise.all(this.#sampleKeys(stale)));
    this.#fromData = merge(this.#fromData, mending);
    for (const [key, { window }] of Object.entries(mending.channels)) {
      this.#windowsOverruled ||= window !== undefined;
      if (window && samples.get(Number(key))?.isBackground) this.#awaitingSignal.add(Number(key));
    }
    this.#compose();
    this.samplings++;
    this.#report(mendingNotice(this.#shown, this.environment.edits().layer, mending));
    this.#reportHiddenChannel();
    this.#reportPlane();
  }

  /** Once it is known that the greyscale model stays. */
  #reportHiddenChannel(): void {
    if (!this.scene.context.asStored.contrast)
      this.#report(hiddenChannelNotice(this.#shown, this.environment.edits().layer));
  }

  #reportPlane(): void {
    const { position } = this.environment.edits();
    this.#report(position && this.plane.problem(position));
  }

  #report(notice: Problem | undefined): void {
    if (notice) this.environment.report(notice);
  }
}
