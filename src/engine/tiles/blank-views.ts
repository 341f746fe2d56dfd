import type { Job } from "../../base/job";
import { areaOf, containsPoint, rectAt } from "../../model/geometry";
import type { PlaneRequest } from "../../model/plane-request";
import type { SceneContext } from "../scene/context";
import type { Plan } from "./plan";
import type { SampleSource } from "./sampling";
import { channelsIn, type LevelPlane, type TileRange } from "./target";
import type { Tile, TileStore } from "./tile-store";

/** Blank wells and planes are common, and each look beneath one costs a few requests. */
const MOST_FRUITLESS_LOOKS = 24;

interface Looks {
  made: Set<string>;
  /** Those under way count too, until they find something. */
  fruitless: number;
}

/** Has the finer levels looked at wherever a coarse one shows nothing, in case it was never filled. */
export class BlankViews {
  readonly #looks = new WeakMap<SceneContext, Looks>();

  constructor(private readonly source: SampleSource & { onSceneChange(change: "confirmed"): void }) {}

  /** Says whether the tile may be part of a view that is worth a look. */
  notice({ blank, levelPlane: { pyramid, level } }: Tile): boolean {
    const { context } = pyramid;
    if (!blank || level === 0 || pyramid.isMosaic || pyramid.reslicing || context.asStored.levels) return false;
    const looks = this.#looks.get(context) ?? { made: new Set(), fruitless: 0 };
    this.#looks.set(context, looks);
    return looks.fruitless < MOST_FRUITLESS_LOOKS;
  }

  *jobs(plan: Plan, store: TileStore): Generator<Job> {
    for (const { view, target } of plan.targets()) {
      const { levelPlane, range } = target;
      const looks = levelPlane && this.#looks.get(levelPlane.pyramid.context);
      if (!levelPlane || !looks || levelPlane.range || areaOf(range) === 0) continue;
      const tiles = [...(store.tiles(levelPlane)?.values() ?? [])];
      for (const channel of channelsIn(levelPlane, view.channels)) {
        const own = tiles.filter((tile) => tile.channel === channel && containsPoint(range, [tile.column, tile.row]));
        const blank = own.filter((tile) => tile.state === "ready" && this.notice(tile));
        // A writer that stops midway leaves out the last tiles.
        const last = blank.sort((a, b) => a.row - b.row || a.column - b.column).at(-1);
        if (!last || own.length < areaOf(range)) continue;
        const middle = blank[blank.length >> 1]!;
        const areas =
          blank.length === own.length
            ? [range]
            : [...new Set([last, middle])].map(({ column, row }) => rectAt([column, row], [1, 1]));
        const key = `${levelPlane.pyramid.id}|${levelPlane.key}|${channel}|${last.column},${last.row}|beneath`;
        if (looks.made.has(key)) continue;
        looks.made.add(key);
        looks.fruitless++;
        yield { key, run: () => this.#look(looks, levelPlane, view.request.plane, channel, areas) };
        break;
      }
    }
  }

  async #look(
    looks: Looks,
    levelPlane: LevelPlane,
    plane: PlaneRequest,
    channel: number,
    areas: TileRange[],
  ): Promise<void> {
    try {
      const { findUnfilledLevels } = await import("./unfilled-levels");
      const found = await Promise.all(
        areas.map((area) => findUnfilledLevels(this.source, levelPlane, plane, channel, area)),
      );
      const levels = found.flat();
      if (levels.length > 0) {
        looks.fruitless--;
        levelPlane.pyramid.markUnfilled(levels);
      }
    } catch {
      // The source has closed, or the code did not load; either way the view stays as stored.
    }
    // The image's other channels, and images past the limit, have had to wait.
    this.source.onSceneChange("confirmed");
  }
}
