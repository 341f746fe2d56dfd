import { channelName } from "../model/channel-names";
import type { DType } from "../model/dtype";
import { channelCount, type ImageInfo, worldUnit } from "../model/image";
import { LIMITS } from "../model/limits";
import { lengthFactor } from "../model/units";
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
}

export interface MatchOptions {
  /**
   * The fields of a plate are one experiment, whatever their types. The images of a gallery may be unrelated, and
   * those of a space may show one stain at several magnifications.
   */
  images: "fields" | "gallery" | "space";
  /** The names that a link has given to channel numbers, so that it means the same whichever well arrives first. */
  reserved(): Map<number, string>;
}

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
    const taken = new Set<number>();
    const byName = names.map((name) => {
      const index = name === undefined ? undefined : this.#find(name, image, taken);
      if (index !== undefined) taken.add(index);
      return index;
    });
    return byName.map((found, own) => {
      const index = found ?? this.#place(names[own], image, own, positions, taken);
      taken.add(index);
      positions[own] ??= index;
      return index;
    });
  }

  #find(name: string, { dtype }: MatchedImage, taken: Set<number>): number | undefined {
    for (const [index, channel] of this.channels) {
      const comparable = this.options.images === "fields" || channel.from.dtype === dtype;
      if (channel.name === name && comparable && !taken.has(index)) return index;
    }
    return undefined;
  }

  /** For a channel with no name, or one that is new. */
  #place(name: string | undefined, from: MatchedImage, own: number, positions: number[], taken: Set<number>): number {
    const usual = positions[own];
    const there = usual === undefined || taken.has(usual) ? undefined : this.channels.get(usual);
    if (there && name !== undefined && there.name === undefined) Object.assign(there, { name, from, own });
    if (there && (name === undefined || there.name === name)) return usual!;
    if (there && this.#isFull) {
      this.overflowed = true;
      return usual!;
    }
    const index = this.#freeIndex(name, from === this.#kinds[0]!.first);
    this.channels.set(index, { name, from, own, kind: this.#kinds.findIndex((kind) => kind.positions === positions) });
    return index;
  }

  get #isFull(): boolean {
    return this.channels.size >= countOf(this.#kinds[0]!.first) + MOST_ADDED_CHANNELS;
  }

  #freeIndex(name: string | undefined, ofFirstImage: boolean): number {
    if (ofFirstImage) return this.channels.size;
    const reserved = new Map([...this.options.reserved()].map(([index, label]) => [index, channelName(label)]));
    for (const [index, its] of reserved) if (name && its === name && !this.channels.has(index)) return index;
    let index = 0;
    // A number that a link has given to another stain stays free for it.
    while (this.channels.has(index) || (this.options.images === "fields" && reserved.get(index) !== undefined)) index++;
    return index;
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
