import type { Job } from "../../base/job";
import { isCancellation, type Report, toProblem, warning } from "../../base/problem";
import { byteWidth, type DType } from "../../model/dtype";
import type { PixelRect } from "../../model/geometry";
import type { Pyramid } from "../scene/pyramid";
import { type ChunkLoader, chunkBytes } from "./chunk-loader";
import { loadPixels } from "./load-pixels";
import type { LevelPlane } from "./target";
import { isBlank, type Pixels, PROJECTION_REQUESTS } from "./tile-pixels";

/** The rest of the atlas is left for stand-ins, and for pages that old tiles keep from being freed. */
const VIEW_SHARE = 0.7;
/** Past this share of the budget, or this many views' worth, the atlas does not grow just to keep old tiles. */
const KEPT = { share: 1 / 4, views: 3 };

/** A tile's place in the atlas. */
export interface Slot {
  dtype: DType;
  x: number;
  y: number;
  page: number;
  width: number;
  height: number;
}

/** Where tiles go to be drawn. */
export interface TileSink {
  /** What its textures take. */
  readonly bytes: number;
  /** What they may take. */
  budget: number;
  /** Undefined when the budget is spent, the driver gives no more, or its texture is full at `enoughBytes` or more. */
  upload(pixels: Pixels, enoughBytes: number): Slot | undefined;
  release(slot: Slot): void;
  /** A sample width, other than that of `except`, that holds far more of the budget than it uses. */
  oversizedWidth(except: DType): number | undefined;
}

export interface TileAddress {
  levelPlane: LevelPlane;
  channel: number;
  column: number;
  row: number;
}

export interface Tile extends TileAddress {
  /** "doubtful" is absent or failed under a guess, which proves nothing until the guess is confirmed. */
  state: "ready" | "failed" | "doubtful";
  absent: boolean;
  /** Absent, or written with nothing in it. */
  blank: boolean;
  slot: Slot | undefined;
  /** When it was last put in a draw list. */
  usedAt: number;
}

export interface TileJob extends Job {
  address: TileAddress;
}

/** The tiles of one plane of a level, by `tileNumber`. */
export type PlaneTiles = Map<number, Tile>;

export function tileNumber(levelPlane: LevelPlane, channel: number, column: number, row: number): number {
  return (channel * levelPlane.rows.count + row) * levelPlane.columns.count + column;
}

export function tileRect({ levelPlane: { columns, rows }, column, row }: TileAddress): PixelRect {
  return { x0: columns.start(column), y0: rows.start(row), x1: columns.end(column), y1: rows.end(row) };
}

interface TileEvents {
  report: Report;
  onTile(): void;
  /** Before the pixels go to the GPU. */
  onPixels(tile: Tile, pixels: Pixels): void;
  /** Something that the plan took as done has to be planned again. */
  onGap(): void;
  /** Whether the current view needs a tile, which is then never evicted. */
  isWanted(address: TileAddress): boolean;
  /** The view's own tiles do not fit. Says whether a plan is coming with which they may. */
  onFull(): boolean;
}

/** Every tile that has been loaded or has failed, and the loading of more. */
export class TileStore {
  clock = 0;
  /** Counts freed slots. A draw list from before one may point at the pixels of another tile. */
  releases = 0;
  /** A view that did not fit showed that this much is too much, whatever the budget says. */
  ceiling = Number.POSITIVE_INFINITY;
  /** What the tiles of the plan take. Infinite while the user steps through planes, which are soon needed again. */
  viewBytes = Number.POSITIVE_INFINITY;
  #budget = Number.POSITIVE_INFINITY;
  readonly #images = new Map<Pyramid, Map<string, PlaneTiles>>();
  /** Tiles that arrived before there was a sink. */
  readonly #waiting = new Map<Tile, Pixels>();
  #sink: TileSink | undefined;
  /** Candidates for eviction, the oldest last. */
  #evictable: Tile[] = [];

  constructor(
    readonly chunks: ChunkLoader,
    private readonly events: TileEvents,
  ) {}

  /** What the tiles of a plan may take in the atlas. */
  get viewBudget(): number {
    return Math.min(this.ceiling, VIEW_SHARE * this.#budget);
  }

  setBudget(bytes: number): void {
    this.#budget = bytes;
    if (!this.#sink) return;
    this.#sink.budget = bytes;
    // A texture only shrinks by being emptied. Its tiles come back from the chunk cache.
    if (this.#sink.bytes > bytes) this.forget(({ slot }) => slot !== undefined);
  }

  get empty(): boolean {
    return this.#images.size === 0;
  }

  levelPlanes(pyramid: Pyramid): Map<string, PlaneTiles> | undefined {
    return this.#images.get(pyramid);
  }

  tiles(levelPlane: LevelPlane): PlaneTiles | undefined {
    return this.#images.get(levelPlane.pyramid)?.get(levelPlane.key);
  }

  setSink(sink: TileSink | undefined): void {
    if (this.#sink) {
      this.#images.clear();
      this.events.onGap();
    }
    this.releases++;
    this.#evictable = [];
    this.#sink = sink;
    if (!sink) return;
    sink.budget = this.#budget;
    for (const [tile, pixels] of this.#waiting) this.#upload(tile, pixels);
    this.#waiting.clear();
  }

  job(address: TileAddress): TileJob {
    const { levelPlane, channel, column, row } = address;
    const { pyramid, range, array } = levelPlane;
    const chunksDeep = range ? Math.ceil((range.to - range.from + 1) / array.chunkShape[range.axis]!) : 1;
    const requests = pyramid.reslicing ? PROJECTION_REQUESTS : Math.min(PROJECTION_REQUESTS, chunksDeep);
    const job: TileJob = {
      key: `${pyramid.id}|${levelPlane.key}|${channel},${column},${row}`,
      address,
      requests,
      bytes: pyramid.reslicing ? 0 : requests * chunkBytes(array),
      run: (signal) => this.#load(job, signal),
    };
    return job;
  }

  /** Drops tiles, so that they are loaded again when a view needs them. */
  forget(matches: (tile: Tile) => boolean): void {
    for (const tile of [...this.#all()]) if (matches(tile)) this.remove(tile);
  }

  remove(tile: Tile): void {
    const { levelPlane, channel, column, row } = tile;
    if (tile.slot) {
      this.#sink?.release(tile.slot);
      this.releases++;
    }
    tile.slot = undefined;
    this.#waiting.delete(tile);
    const [tiles, number] = [this.tiles(levelPlane), tileNumber(levelPlane, channel, column, row)];
    if (tiles?.get(number) !== tile) return;
    tiles.delete(number);
    const levelPlanes = this.#images.get(levelPlane.pyramid)!;
    if (tiles.size === 0) levelPlanes.delete(levelPlane.key);
    if (levelPlanes.size === 0) this.#images.delete(levelPlane.pyramid);
  }

  *#all(): Iterable<Tile> {
    for (const levelPlanes of this.#images.values()) for (const tiles of levelPlanes.values()) yield* tiles.values();
  }

  async #load(job: TileJob, signal: AbortSignal): Promise<void> {
    const { address } = job;
    const { levelPlane, channel } = address;
    const { pyramid, level, array } = levelPlane;
    const isGuess = () => !pyramid.isConfirmed(level) || pyramid.array(level)?.signature !== array.signature;
    let pixels: Pixels | undefined;
    try {
      pixels = await loadPixels(this.chunks, levelPlane, channel, tileRect(address), signal, (share) => {
        job.progress = share;
      });
    } catch (error) {
      if (isCancellation(error) || signal.aborted) return;
      if (toProblem(error, "").code === "consolidated_stale" && !pyramid.reslicing) {
        if (!isGuess()) pyramid.forgetArray(level);
      } else if (!isGuess()) pyramid.context.events.report(toProblem(error, pyramid.levelPath(level)));
    }
    if (signal.aborted) return;
    const state = isGuess() && (!pixels || pixels.absent) ? "doubtful" : pixels ? "ready" : "failed";
    const blank = pixels !== undefined && isBlank(pixels, levelPlane);
    const tile: Tile = {
      ...address,
      state,
      absent: pixels?.absent ?? false,
      blank,
      slot: undefined,
      usedAt: this.clock,
    };
    this.#add(tile);
    if (pixels && state === "ready") {
      this.events.onPixels(tile, pixels);
      this.#upload(tile, pixels);
    }
    if (state === "doubtful") {
      pyramid.presumption.doubt();
      this.events.onGap();
    }
    this.events.onTile();
  }

  #add(tile: Tile): void {
    const { levelPlane, channel, column, row } = tile;
    const number = tileNumber(levelPlane, channel, column, row);
    const earlier = this.tiles(levelPlane)?.get(number);
    if (earlier) this.remove(earlier);
    const levelPlanes = this.#images.get(levelPlane.pyramid) ?? new Map<string, PlaneTiles>();
    const tiles = levelPlanes.get(levelPlane.key) ?? new Map();
    this.#images.set(levelPlane.pyramid, levelPlanes.set(levelPlane.key, tiles.set(number, tile)));
  }

  #upload(tile: Tile, pixels: Pixels): void {
    if (!this.#sink) {
      this.#waiting.set(tile, pixels);
      return;
    }
    let refilled = false;
    // A tile comes back from the chunk cache for the cost of an upload.
    let enough = Math.max(KEPT.share * this.#budget, KEPT.views * this.viewBytes);
    for (tile.slot = this.#sink.upload(pixels, enough); !tile.slot; tile.slot = this.#sink.upload(pixels, enough)) {
      if (this.#evictable.length === 0 && !refilled) {
        this.#evictable = [...this.#all()].filter(({ slot }) => slot).sort((a, b) => b.usedAt - a.usedAt);
        refilled = true;
      }
      const victim = this.#evictable.pop();
      const mayGrow = enough < this.#budget;
      if (mayGrow && !victim) {
        enough = Number.POSITIVE_INFINITY;
        refilled = false;
        continue;
      }
      if (mayGrow && victim?.slot && byteWidth(victim.slot.dtype) !== byteWidth(pixels.dtype)) continue;
      const oversized = victim ? undefined : this.#sink.oversizedWidth(pixels.dtype);
      if (oversized) {
        this.forget(({ slot }) => slot !== undefined && byteWidth(slot.dtype) === oversized);
        this.events.onGap();
        continue;
      }
      if (!victim) {
        if (this.events.onFull()) {
          this.forget((other) => other.state === "ready");
          return;
        }
        tile.state = "failed";
        const message =
          "The view needs more graphics memory than the device gives. Hide some channels, zoom in or close other tabs, and retry.";
        this.events.report({ ...warning("gpu_memory_full", "", message), severity: "error" });
        return;
      }
      if (victim.slot && !this.events.isWanted(victim)) this.remove(victim);
    }
  }
}
