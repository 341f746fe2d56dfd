// What tiles take in the atlas, which hands out slots of a few sizes and gives each size pages of its own.
import { byteWidth } from "../../model/dtype";
import type { LevelPlane, TileRange } from "./target";
import type { AxisTiling } from "./tiling";

export const PAGE_SIDE = 1024;
/** Slots along one side of a page. Finer steps would waste less in each slot, but leave more pages part full. */
const DIVISIONS = [1024, 256, 128, 64, 48, 32, 24, 16, 12, 10, 8, 7, 6, 5, 4, 3, 2];

export const divisionFor = (side: number) => DIVISIONS.find((count) => Math.floor(PAGE_SIDE / count) >= side)!;
export const pageBytes = (sampleBytes: number) => PAGE_SIDE ** 2 * sampleBytes;

/** How many of the tiles along an axis take each division of a page. */
function divisionsOf(tiling: AxisTiling, from: number, to: number): Map<number, number> {
  const counts = new Map<number, number>();
  for (let tile = from; tile < to; tile++) {
    const division = divisionFor(Math.ceil((tiling.end(tile) - tiling.start(tile)) / tiling.step));
    counts.set(division, (counts.get(division) ?? 0) + 1);
  }
  return counts;
}

export class AtlasCost {
  /** By kind of slot: the pages that it fills, and the bytes of one. */
  readonly #kinds = new Map<number, { pages: number; bytes: number }>();

  get bytes(): number {
    return [...this.#kinds.values()].reduce((sum, { pages, bytes }) => sum + Math.ceil(pages - 1e-6) * bytes, 0);
  }

  add({ columns, rows, array }: LevelPlane, { x0, y0, x1, y1 }: TileRange, channels: number): void {
    const sampleBytes = byteWidth(array.dtype);
    const down = divisionsOf(rows, y0, y1);
    for (const [across, columnCount] of divisionsOf(columns, x0, x1)) {
      for (const [rowsInPage, rowCount] of down) {
        const id = (across * 2048 + rowsInPage) * 16 + sampleBytes;
        const kind = this.#kinds.get(id) ?? { pages: 0, bytes: pageBytes(sampleBytes) };
        kind.pages += (columnCount * rowCount * channels) / (across * rowsInPage);
        this.#kinds.set(id, kind);
      }
    }
  }
}
