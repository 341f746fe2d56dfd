import { ValueSample } from "../tiles/sampling";
import type { Pixels } from "../tiles/tile-pixels";
import type { Tile } from "../tiles/tile-store";

const TILES_OF_A_CHANNEL = 16;
const PIXELS_OF_A_TILE = 1024;
/** A large view is judged by its first tiles, so that a black plate need not load to its end first. */
const ENOUGH_TILES = 48;

/** What the first tiles of a view hold. It costs no request, so a sound file pays nothing for being checked. */
export class Glance {
  readonly samples = new Map<number, ValueSample>();
  /** Of those tiles alone that hold more than noise, for channels that wait for such. */
  readonly signals = new Map<number, ValueSample>();
  /** The channels of which tiles have come, with data or without. */
  readonly channels = new Set<number>();
  #tiles = 0;
  /** By image: whether any tile has held data. */
  readonly #images = new Map<string, boolean>();

  get isEnough(): boolean {
    return this.#tiles >= ENOUGH_TILES;
  }

  get mostlyBlank(): boolean {
    return 2 * [...this.#images.values()].filter(Boolean).length < this.#images.size;
  }

  add({ levelPlane, channel, blank }: Tile, pixels: Pixels): void {
    if (!this.isEnough)
      this.#images.set(levelPlane.pyramid.id, !blank || this.#images.get(levelPlane.pyramid.id) === true);
    this.#tiles++;
    this.channels.add(channel);
    const sample = this.samples.get(channel) ?? new ValueSample();
    if (blank || sample.tiles >= TILES_OF_A_CHANNEL) return;
    // A view of one tile is sampled as closely as one of many.
    sample.add(pixels, levelPlane, PIXELS_OF_A_TILE * (sample.tiles === 0 ? 4 : 1));
    this.samples.set(channel, sample);
  }

  addIfSignal({ levelPlane, channel, blank }: Tile, pixels: Pixels): void {
    const signal = this.signals.get(channel) ?? new ValueSample();
    if (blank || signal.tiles >= TILES_OF_A_CHANNEL) return;
    const alone = new ValueSample();
    alone.add(pixels, levelPlane, PIXELS_OF_A_TILE);
    if (!alone.hasSignal) return;
    signal.add(pixels, levelPlane, 4 * PIXELS_OF_A_TILE);
    this.signals.set(channel, signal);
  }
}
