/** The longest side of a tile, in texels. */
export const TILE_SIDE = 512;

/** How one axis of a level divides into tiles. No tile crosses a chunk's border; a large chunk is split evenly. */
export class AxisTiling {
  readonly count: number;
  readonly #piece: number;
  readonly #piecesPerChunk: number;

  /** A tile keeps every `step`-th pixel. */
  constructor(
    readonly size: number,
    readonly chunk: number,
    readonly step: number,
  ) {
    const used = Math.min(size, chunk);
    const texels = Math.ceil(used / step);
    this.#piece = Math.ceil(texels / Math.ceil(texels / TILE_SIDE)) * step;
    this.#piecesPerChunk = Math.ceil(used / this.#piece);
    this.count = this.tileAt(size - 1) + 1;
  }

  tileAt(pixel: number): number {
    const chunk = Math.floor(pixel / this.chunk);
    return chunk * this.#piecesPerChunk + Math.floor((pixel - chunk * this.chunk) / this.#piece);
  }

  start(tile: number): number {
    return Math.floor(tile / this.#piecesPerChunk) * this.chunk + (tile % this.#piecesPerChunk) * this.#piece;
  }

  end(tile: number): number {
    return Math.min(this.start(tile + 1), this.size);
  }

  /** The tiles, first and one past the last, that hold the pixels between two continuous positions. */
  between(from: number, to: number): [number, number] {
    // A sliver that only rounding put in view must not cost a row of requests.
    const [first, last] = [Math.max(0, Math.floor(from + 1e-6)), Math.min(this.size, Math.ceil(to - 1e-6)) - 1];
    return first > last ? [0, 0] : [this.tileAt(first), this.tileAt(last) + 1];
  }
}
