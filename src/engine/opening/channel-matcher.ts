import { LIMITS } from "../../base/limits";
import { channelName } from "../../model/channel-names";
import type { DType } from "../../model/dtype";
import { channelCount, type ImageInfo, worldUnit } from "../../model/image";
import { lengthFactor } from "../../model/units";
import { isPhotograph } from "../state/defaults";

/** Past this many, names are evidently not stains but, say, each well's own file names. */
export const MOST_ADDED_CHANNELS = 64;
/** Pixels this many times larger are those of another kind of picture, such as an overview of the slide. */
const UNLIKE_PIXELS = 4;

export interface MatchedImage {
  path: string;
  image: ImageInfo;
  shape: number[];
  dtype: DType | undefined;
}

/** One channel of a layer, which any number of its images may have. */
export interface LayerChannel {
  /** In lower case. Undefined while it is known only by position. */
  name: string | undefined;
  /** The image that gives its settings, and which of that one's channels it is. */
  from: MatchedImage;
  own: number;
  /** Counts the kinds of image, from 0. Channels of different kinds never meet in one image. */
  kind: number;
  /** What tells it from the others without its number: its name or first position, and in a gallery its type. */
  stain: string;
}

export interface MatchOptions {
  /**
   * The fields of a plate are one experiment, whatever their types. The images of a gallery may be unrelated, and
   * those of a space may show one stain at several magnifications.
   */
  images: "fields" | "gallery" | "space";
  /** The names that a link has given to channel numbers, so that it means the same whichever well arrives first. */
  reserved(): Map<number, string>;
  /** As `reserved`, by `stain`. It holds for the first image too, since in a screen that may be another next time. */
  reservedStains?(): Map<number, string>;
}

type FreeIndex = (name: string | undefined, stain: string) => number;

const statedChannels = ({ image }: MatchedImage) => image.renderings[0]?.channels ?? {};
const countOf = ({ image, shape }: MatchedImage) => Math.min(channelCount(image, shape), LIMITS.channels);

/** Numbers a layer's channels, and says of each image which of them it has: by name, else by position. */
export class ChannelMatcher {
  readonly channels = new Map<number, LayerChannel>();
  /** Whether any name was put at another's position for want of room. */
  overflowed = false;
  /** For each kind of image, the layer's channel at each position. */
  readonly #kinds: { first: MatchedImage; positions: number[] }[] = [];

  constructor(private readonly options: MatchOptions) {}

  match(image: MatchedImage): number[] {
    const stated = statedChannels(image);
    const names = Array.from({ length: countOf(image) }, (_, own) => channelName(stated[own]?.label));
    const { positions } = this.#kindOf(image);
    const candidates = this.#byName(image);
    const byName = names.map((name) => (name === undefined ? undefined : candidates.get(name)?.pop()));
    const taken = new Set(byName.filter((index) => index !== undefined));
    const freeIndex = this.#freeIndices(image);
    return byName.map((found, own) => {
      const index = found ?? this.#place(names[own], image, own, positions, taken, freeIndex);
      taken.add(index);
      positions[own] ??= index;
      return index;
    });
  }

  /** The channels that an image's own can be, by name, with the earliest last. */
  #byName({ dtype }: MatchedImage): Map<string, number[]> {
    const byName = new Map<string, number[]>();
    for (const [index, { name, from }] of [...this.channels].reverse()) {
      if (name === undefined || (this.options.images !== "fields" && from.dtype !== dtype)) continue;
      const indices = byName.get(name) ?? [];
      indices.push(index);
      byName.set(name, indices);
    }
    return byName;
  }

  /** For a channel with no name, or one that is new. */
  #place(
    name: string | undefined,
    from: MatchedImage,
    own: number,
    positions: number[],
    taken: Set<number>,
    freeIndex: FreeIndex,
  ): number {
    const usual = positions[own];
    const there = usual === undefined || taken.has(usual) ? undefined : this.channels.get(usual);
    if (there && name !== undefined && there.name === undefined) Object.assign(there, { name, from, own });
    if (there && (name === undefined || there.name === name)) return usual!;
    if (there && this.#isFull) {
      this.overflowed = true;
      return usual!;
    }
    const stain = `${name ?? `#${own + 1}`}${this.options.images === "fields" ? "" : ` (${from.dtype})`}`;
    const index = freeIndex(name, stain);
    const kind = this.#kinds.findIndex((other) => other.positions === positions);
    this.channels.set(index, { name, from, own, kind, stain });
    return index;
  }

  get #isFull(): boolean {
    return this.channels.size >= countOf(this.#kinds[0]!.first) + MOST_ADDED_CHANNELS;
  }

  /** Gives the numbers for the channels that one image adds. */
  #freeIndices(image: MatchedImage): FreeIndex {
    let numbers: { stains: Map<number, string>; names: Map<number, string | undefined> } | undefined;
    const wanted = new Map<string, number[]>();
    const want = (key: string, index: number) => wanted.set(key, [...(wanted.get(key) ?? []), index]);
    let next = 0;
    return (name, stain) => {
      if (!numbers) {
        const stains = this.options.reservedStains?.() ?? new Map<number, string>();
        const labels = image === this.#kinds[0]!.first ? [] : [...this.options.reserved()];
        const named = labels.filter(([index]) => !stains.has(index));
        numbers = { stains, names: new Map(named.map(([index, label]) => [index, channelName(label)])) };
        for (const [index, its] of stains) want(`stain ${its}`, index);
        for (const [index, its] of numbers.names) if (its) want(`name ${its}`, index);
      }
      const claimed = [...(wanted.get(`stain ${stain}`) ?? []), ...((name && wanted.get(`name ${name}`)) || [])];
      const own = claimed.find((index) => !this.channels.has(index));
      if (own !== undefined) return own;
      // A number that a link has given to another stain stays free for it.
      const { stains, names } = numbers;
      const isHeld = (index: number) => stains.has(index) || (this.options.images === "fields" && names.get(index));
      while (this.channels.has(next) || isHeld(next)) next++;
      return next;
    };
  }

  #kindOf(image: MatchedImage) {
    const known = this.#kinds.find(({ first }) => this.#areAlike(first, image));
    if (known) return known;
    const [first] = this.#kinds;
    if (first && this.#isFull) return first;
    const kind = { first: image, positions: [] as number[] };
    this.#kinds.push(kind);
    return kind;
  }

  #areAlike(a: MatchedImage, b: MatchedImage): boolean {
    if (this.options.images === "fields") return true;
    const photograph = (of: MatchedImage) => isPhotograph(of.image, countOf(of), of.dtype, statedChannels(of));
    if (a.dtype !== b.dtype || photograph(a) !== photograph(b)) return false;
    const theirs = statedChannels(b);
    const clash = Object.entries(statedChannels(a)).some(([own, { color, lut, label }]) => {
      const other = theirs[Number(own)];
      if (!other || (channelName(label) && channelName(other.label))) return false;
      return Boolean((color ?? lut) && (other.color ?? other.lut)) && (color !== other.color || lut !== other.lut);
    });
    return !clash && (this.options.images === "space" || photograph(a) || haveLikePixels(a.image, b.image));
  }
}

function haveLikePixels(a: ImageInfo, b: ImageInfo): boolean {
  const [unit, otherUnit] = [worldUnit(a), worldUnit(b)];
  if ((unit === undefined) !== (otherUnit === undefined)) return false;
  const pixel = ({ levels, roles }: ImageInfo) => Math.abs(levels[0]!.scale[roles.x]!);
  const ratio = (pixel(b) * lengthFactor(otherUnit, unit)) / pixel(a);
  return ratio < UNLIKE_PIXELS && ratio > 1 / UNLIKE_PIXELS;
}
