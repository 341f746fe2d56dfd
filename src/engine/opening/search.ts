import type { Pyramid } from "../scene/pyramid";
import { chunkBytes, chunkId } from "../tiles/chunk-loader";
import {
  levelPlaneToSample,
  levelToSample,
  readTiles,
  SAMPLES,
  type SampleSource,
  spreadTiles,
  ValueSample,
} from "../tiles/sampling";
import type { LevelPlane } from "../tiles/target";
import { addressOf, isBlank } from "../tiles/tile-pixels";
import { tileRect } from "../tiles/tile-store";
import { type Position, topView } from "./opening-plane";

/** Of chunks that are stored, decoded. */
const MOST_BYTES = 256 * 2 ** 20;

/** Where to look in a plane. */
export interface Effort {
  /** "coarse" is the level that contrast is sampled at, and "finer" lies halfway to the finest. */
  level: "coarse" | "finer" | "finest";
  /** For all images together. */
  tiles: number;
  tilesOfLaterChannels?: number;
  /** Also where an acquisition begins, and where it ends. */
  corners?: boolean;
}

function levelFor(pyramid: Pyramid, images: number, { level }: Effort): number {
  const coarse = levelToSample(pyramid, images);
  return { coarse, finer: coarse >> 1, finest: 0 }[level];
}

function cornersOf(levelPlane: LevelPlane) {
  const last = { column: levelPlane.columns.count - 1, row: levelPlane.rows.count - 1 };
  return [{ column: 0, row: 0 }, last].map((tile) => tileRect({ levelPlane, channel: 0, ...tile }));
}

/** Looks for data, within a number of chunks. */
export class Search {
  /** How many more chunks may be asked for. */
  allowance = 0;
  readonly #asked = new Set<string>();
  #bytes = 0;

  constructor(private readonly source: SampleSource) {}

  get spent(): boolean {
    return this.allowance <= 0 || this.#bytes >= MOST_BYTES;
  }

  /** How many of the images have data at a position, in any of the channels. */
  async countImages(images: Pyramid[], channels: number[], position: Position, effort: Effort): Promise<number> {
    const hasData = async (pyramid: Pyramid) => {
      for (const [i, channel] of channels.entries()) {
        const tiles = (i > 0 && effort.tilesOfLaterChannels) || effort.tiles;
        const sample = new ValueSample();
        await this.#add(sample, pyramid, images.length, channel, position, { ...effort, tiles });
        if (sample.hasData) return true;
      }
      return false;
    };
    return (await Promise.all(images.map(hasData))).filter(Boolean).length;
  }

  async sample(images: Pyramid[], channel: number, position: Position, effort: Effort): Promise<ValueSample> {
    const sample = new ValueSample();
    await Promise.all(images.map((pyramid) => this.#add(sample, pyramid, images.length, channel, position, effort)));
    return sample;
  }

  async #add(sample: ValueSample, pyramid: Pyramid, images: number, channel: number, at: Position, effort: Effort) {
    const level = levelFor(pyramid, images, effort);
    const levelPlane = await levelPlaneToSample(this.source, pyramid, level, topView(at), channel);
    if (!levelPlane) return;
    const wanted = [
      ...(effort.corners && images === 1 ? cornersOf(levelPlane) : []),
      ...spreadTiles(levelPlane, Math.max(1, effort.tiles / images)),
    ];
    const fresh = new Set<unknown>();
    const rects = wanted.filter((rect) => {
      const id = chunkId(levelPlane, addressOf(levelPlane, channel, rect.x0, rect.y0).coords);
      if (this.#asked.has(id)) return true;
      if (this.spent) return false;
      this.allowance--;
      this.#asked.add(id);
      return fresh.add(rect);
    });
    for (const { rect, pixels } of await readTiles(this.source, levelPlane, channel, rects)) {
      if (!pixels.absent && fresh.has(rect)) this.#bytes += chunkBytes(levelPlane.array);
      if (!isBlank(pixels, levelPlane)) sample.add(pixels, levelPlane, SAMPLES / (images * Math.min(4, rects.length)));
    }
  }
}
