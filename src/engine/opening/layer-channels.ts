import { LIMITS } from "../../base/limits";
import { ProblemError, warning } from "../../base/problem";
import { channelsDiffer, stainsOfImage } from "../../model/channel-names";
import type { DType } from "../../model/dtype";
import { channelCount, type ImageInfo } from "../../model/image";
import { inAcquisition } from "../../model/plate";
import { type ChannelSettings, FIRST_FURTHER_VIEW } from "../../model/rendering";
import type { Pyramid } from "../scene/pyramid";
import type { Scene } from "../scene/scene";
import { spread } from "../scene/well-group";
import { defaultChannels, defaultColor } from "../state/defaults";
import { ChannelMatcher, type MatchedImage, MOST_ADDED_CHANNELS } from "./channel-matcher";
import { poolWindows } from "./pooled-windows";

/** Windows are pooled over at least this many wells, where the plate has them. */
const POOLED_WELLS = 5;
const SAMPLED_IMAGES = 8;

const byPath = new Intl.Collator("en", { numeric: true }).compare;
const wellOf = (path: string) => path.slice(0, path.lastIndexOf("/"));
const isIdentity = (channels: number[]) => channels.every((channel, own) => channel === own);

/** The default colours in order, without those that are in `used` by then. Once `most` have been tried, they repeat. */
function* unusedColors(used: Set<string>, most: number): Generator<string, never> {
  for (let i = 0; ; i++) {
    const color = defaultColor(i, Number.POSITIVE_INFINITY);
    if (i >= most || !used.has(color)) yield color;
  }
}

/** The channels of all of a layer's images as one list, with the settings that the store gives them. */
export class LayerChannels {
  settings: Record<number, ChannelSettings> = {};
  /** Those for which the store has no window. */
  readonly unwindowed = new Set<number>();
  /** Whether the images store windows that are far apart. */
  windowsDiffer = false;
  onChange: () => void = () => {};
  readonly #matcher: ChannelMatcher;
  /** Whether the images are of one experiment, rather than a gallery of any. */
  readonly #areFields: boolean;
  readonly #first: MatchedImage & { dtype: DType };
  /** By path, in the order that they became known. */
  readonly #images = new Map<string, Pyramid>();
  readonly #matches = new WeakMap<ImageInfo["renderings"], { shape: number[]; channels: number[] | undefined }>();
  readonly #defaults = new Map<MatchedImage, ReturnType<typeof defaultChannels>>();
  readonly #grey = new WeakMap<ImageInfo, boolean>();
  readonly #confirmed = new Set<string>();
  #confirmedWhenPooled = 0;
  readonly #listener = (pyramid: Pyramid) => this.#onImage(pyramid);

  constructor(
    private readonly scene: Scene,
    private readonly acquisition: number | undefined,
    private readonly samples: Pyramid[],
    dtype: DType,
    /** What a link or the user has set under a key, by channel. */
    edited: (key: "label" | "stain") => Map<number, string>,
  ) {
    const { context } = scene;
    const { root } = context.dataset;
    const { path, image, shape } = samples[0]!;
    this.#first = { path, image, shape, dtype };
    const firstKind = samples[0]!.context.dataset.root.kind;
    this.#areFields = root.kind === "screen" ? ["plate", "well"].includes(firstKind) : root.kind !== "collection";
    const images = this.#areFields ? "fields" : scene.dimensions ? "space" : "gallery";
    this.#matcher = new ChannelMatcher({
      images,
      reserved: () => edited("label"),
      ...(root.kind === "screen" && { reservedStains: () => edited("stain") }),
    });
    const named = root.kind === "collection" ? root.channels?.names : undefined;
    const count = named?.length ?? channelCount(image, shape);
    if (count > LIMITS.channels) {
      const message = `This image has ${count} channels, and at most ${LIMITS.channels} can be shown. If that axis is not one of channels, name the axes with the layer's "axes".`;
      throw new ProblemError("limit_exceeded", path, message);
    }
    const stated = named ? { ...named.map((label) => ({ label })) } : image.renderings[0]?.channels;
    const own = defaultChannels(image, shape, dtype, stated, named?.length);
    this.settings = own.channels;
    for (const channel of own.unwindowed) this.unwindowed.add(channel);
    if (named || root.kind === "image" || context.asStored.channels) return;

    const numbers = this.#matcher.match(this.#first);
    if (root.kind === "screen") this.#renumber(numbers);
    // In a fixed order, so that channels have the same numbers whichever request was answered first.
    for (const pyramid of [...context.images].sort((a, b) => byPath(a.path, b.path))) this.#match(pyramid);
    this.#describe([...this.#matcher.channels.keys()]);
    this.#pool(new Map());
    context.imageListeners.add(this.#listener);
  }

  /** The keys of the channels of each kind of image. */
  get kinds(): number[][] {
    const kinds = new Map<string, number[]>();
    for (const key of Object.keys(this.settings).map(Number)) {
      const kind = `${this.#matcher.channels.get(key)?.kind ?? 0}/${this.laterEntryOf(key)}`;
      if (!kinds.get(kind)?.push(key)) kinds.set(kind, [key]);
    }
    return [...kinds.values()];
  }

  /** In a screen: the entry that has brought a channel, unless that is the first. */
  laterEntryOf(channel: number): string | undefined {
    const from = this.#matcher.channels.get(channel)?.from ?? this.#first;
    const entry = this.#images.get(from.path)?.context.path;
    return entry === this.samples[0]!.context.path ? undefined : entry;
  }

  /** Whether some channel belongs to other images than the first. */
  get isMixed(): boolean {
    return [...this.#matcher.channels.values()].some(({ from }) => from !== this.#first);
  }

  /** The stored lookup tables that the channels may name. */
  get luts(): Record<string, string> {
    const images = [...this.#defaults.keys(), this.#first];
    return Object.assign({}, ...images.map(({ image }) => image.renderings[0]?.luts));
  }

  includes(pyramid: Pyramid): boolean {
    const { context } = pyramid;
    return context.whole === this.scene.context && inAcquisition(pyramid, context.ownAcquisition(this.acquisition));
  }

  dtypeOf(channel: number): DType {
    return this.#matcher.channels.get(channel)?.from.dtype ?? this.#first.dtype;
  }

  /** Whether the channel's own image asks for it to be drawn in grey. */
  isGrey(channel: number): boolean {
    const { image } = this.#matcher.channels.get(channel)?.from ?? this.#first;
    const { colorModel, channels = {} } = image.renderings[0] ?? {};
    if (colorModel !== "greyscale") return false;
    const grey =
      this.#grey.get(image) ?? Object.values(channels).filter(({ visible }) => visible !== false).length === 1;
    this.#grey.set(image, grey);
    return grey;
  }

  /** A few images to take a channel's values from. */
  imagesWith(channel: number): Pyramid[] {
    const has = ({ channels, shape, image }: Pyramid) =>
      channels?.includes(channel) ?? channel < (shape[image.roles.channel] ?? 1);
    const sampled = this.samples.filter(has);
    return sampled.length > 0 ? sampled : spread([...this.#images.values()].filter(has), SAMPLED_IMAGES);
  }

  /** Where wells have many fields, few have been read, so the sampled fields of others are asked for their windows. */
  poolFurther(read: (path: string) => Promise<ImageInfo>): Promise<void> | undefined {
    const known = [...this.#images.values()].filter(({ presumption }) => !presumption.isBorrowed);
    const unread = this.samples.filter((pyramid) => this.#images.has(pyramid.path) && !known.includes(pyramid));
    const wells = new Set(known.map(({ path }) => wellOf(path)));
    const windowed = Object.keys(this.settings).length > this.unwindowed.size;
    if (unread.length === 0 || wells.size >= POOLED_WELLS || !windowed) return undefined;
    const images = new Map<string, ImageInfo>();
    const reading = unread.map(async ({ path }) => images.set(path, await read(path)));
    return Promise.allSettled(reading).then(() => this.#pool(images));
  }

  /**
   * The wells read on opening may all be blank. Once many more are known, windows are pooled again, and taken if they
   * are far wider. Says whether any was.
   */
  poolAgain(): boolean {
    if (this.#confirmed.size <= 1.1 * this.#confirmedWhenPooled) return false;
    const before = this.settings;
    this.#pool(new Map(), 2);
    return this.settings !== before;
  }

  close(): void {
    this.scene.context.imageListeners.delete(this.#listener);
  }

  /** Gives the first image's channels the numbers that a link has for them. */
  #renumber(numbers: number[]): void {
    const numberOf = (own: number) => numbers[own] ?? own;
    const renumbered = Object.entries(this.settings).map(([key, settings]) => {
      const index = numberOf(Number(key));
      const { shows } = settings;
      return [index, { ...settings, ...(shows === undefined ? this.#stainOf(index) : { shows: numberOf(shows) }) }];
    });
    this.settings = Object.fromEntries(renumbered);
    const unwindowed = [...this.unwindowed];
    this.unwindowed.clear();
    for (const own of unwindowed) this.unwindowed.add(numberOf(own));
  }

  #stainOf(index: number): Pick<ChannelSettings, "stain"> {
    const channel = this.scene.context.dataset.root.kind === "screen" && this.#matcher.channels.get(index);
    return channel ? { stain: channel.stain } : {};
  }

  #onImage(pyramid: Pyramid): void {
    const before = String(pyramid.channels);
    const count = this.#matcher.channels.size;
    this.#match(pyramid);
    if (String(pyramid.channels) !== before) this.scene.context.events.onSceneChange("changed");
    if (this.#matcher.channels.size === count) return;
    this.#describe([...this.#matcher.channels.keys()].filter((index) => !(index in this.settings)));
    // Images become known in the middle of planning, which is no time to change the state.
    queueMicrotask(this.onChange);
  }

  #match(pyramid: Pyramid): void {
    if (!this.includes(pyramid)) return;
    const stored = pyramid.reslicing?.source ?? pyramid;
    const { path, image, shape } = stored;
    this.#images.set(path, stored);
    if (!pyramid.guessed) this.#confirmed.add(path);
    const { context } = this.scene;
    // Thousands of fields may share one document.
    let match = this.#areFields ? this.#matches.get(image.renderings) : undefined;
    if (match?.shape !== shape) {
      const channels = this.#matcher.match({ path, image, shape, dtype: stored.dtype });
      match = { shape, channels: isIdentity(channels) ? undefined : channels };
      this.#matches.set(image.renderings, match);
    }
    pyramid.channels = match.channels;
    if (pyramid.source) pyramid.source.channels = match.channels;
    if (match.channels && this.#areFields) context.reportOnce(channelsDiffer(path, this.#first.path));
    if (this.#matcher.overflowed) {
      const message = `The images have over ${MOST_ADDED_CHANNELS} more channel names than the first, so from ${path} on, channels go by position.`;
      context.reportOnce(warning("channel_names_too_many", path, message));
    }
  }

  #describe(indices: number[]): void {
    const all = { ...this.settings };
    const used = new Set(Object.values(all).map(({ color }) => color));
    const colors = unusedColors(used, used.size + indices.length);
    for (const index of indices) {
      const { from, own, kind } = this.#matcher.channels.get(index)!;
      if (from === this.#first) continue;
      const stated = from.image.renderings[0]?.channels;
      const defaults = this.#defaults.get(from) ?? defaultChannels(from.image, from.shape, this.dtypeOf(index), stated);
      this.#defaults.set(from, defaults);
      const settings = { ...defaults.channels[own]!, ...this.#stainOf(index) };
      // Two stains of one plate must not get one colour.
      if (kind === 0 && !defaults.photograph && !stated?.[own]?.color)
        settings.color = all[index]?.color ?? colors.next().value;
      if (kind > 0) settings.label += ` (${this.#nameOf(from)})`;
      all[index] = settings;
      used.add(settings.color);
      if (defaults.unwindowed.has(own)) this.unwindowed.add(index);
      else this.unwindowed.delete(index);
    }
    this.settings = all;
  }

  #nameOf({ path }: MatchedImage): string {
    const { root } = this.scene.context.dataset;
    return (root.kind === "collection" && root.names?.[path]) || (/^\d+$/.test(path) ? `Image ${path}` : path);
  }

  /** `read` has the metadata of fields that are otherwise only guessed. A window must grow by `leastGrowth`. */
  #pool(read: Map<string, ImageInfo>, leastGrowth = 0): void {
    this.#confirmedWhenPooled = this.#confirmed.size;
    const { context } = this.scene;
    if (context.asStored.contrast) return;
    const byChannel = new Map<number, Map<string, [number, number][]>>();
    for (const [path, pyramid] of this.#images) {
      const own = read.get(path);
      const image = own ?? (pyramid.presumption.isBorrowed ? undefined : pyramid.image);
      // A guessed field's channels are a sibling's, which its own must agree with.
      if (!image || (own && stainsOfImage(own) !== stainsOfImage(pyramid.image))) continue;
      for (const [key, { window }] of Object.entries(image.renderings[0]?.channels ?? {})) {
        const channel = pyramid.channels ? pyramid.channels[Number(key)] : Number(key);
        if (!window || channel === undefined || channel >= FIRST_FURTHER_VIEW) continue;
        const wells = byChannel.get(channel) ?? new Map<string, [number, number][]>();
        const well = pyramid.context.dataset.root.kind === "plate" ? wellOf(path) : path;
        const windows = wells.get(well) ?? [];
        windows.push(window);
        byChannel.set(channel, wells.set(well, windows));
      }
    }
    const changed: Record<number, ChannelSettings> = {};
    for (const [channel, wells] of byChannel) {
      const settings = this.settings[channel];
      // A window that runs backwards was chosen so, and is not for pooling.
      const pooled = settings && settings.window[0] <= settings.window[1] && poolWindows([...wells.values()]);
      if (!pooled) continue;
      const [start, end] = settings.window;
      if (pooled.window[1] - pooled.window[0] < leastGrowth * (end - start)) continue;
      changed[channel] = { ...settings, window: pooled.window };
      this.unwindowed.delete(channel);
      this.windowsDiffer ||= pooled.differ;
    }
    if (Object.keys(changed).length > 0) this.settings = { ...this.settings, ...changed };
  }
}
