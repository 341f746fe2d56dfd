import type { Job } from "../../base/job";
import type { PixelRect } from "../../model/geometry";
import type { Pyramid } from "../scene/pyramid";
import type { ChunkLoader } from "./chunk-loader";
import type { ComparisonSource } from "./overview-comparison";
import type { Plan } from "./plan";
import type { Stepping } from "./prefetch";
import type { LevelPlane } from "./target";

type Comparisons = typeof import("./overview-comparison");

/** Has what is loaded of a plate's fields compared with its overview, once the view has its tiles. */
export class OverviewChecks {
  /** By place and channel, so that a run through many planes leaves only the last to compare. */
  readonly #waiting = new Map<string, Job>();
  readonly #probed = new WeakSet<Pyramid>();
  /** Whether the queue has yet to come to the end of the plan's checks. */
  #expected = false;
  #count = 0;

  constructor(private readonly chunks: ChunkLoader) {}

  /** Hears of pixels that have been loaded. Says whether it takes a new plan to have them compared. */
  notice(levelPlane: LevelPlane, channel: number, rect: PixelRect): boolean {
    const { context, isMosaic } = levelPlane.pyramid;
    if (!context.indexed || isMosaic) return false;
    this.#waiting.set(
      `${context.id}/${levelPlane.path}|${channel}|${rect.x0},${rect.y0}`,
      this.#job(({ compareTile }, source) => compareTile(source, levelPlane, channel, rect)),
    );
    return !this.#expected;
  }

  jobs(plan: Plan, stepping: Stepping | undefined): Iterable<Job> {
    this.#expected = true;
    // Playback waits for each plane, and would wait for its checks too.
    return stepping?.wrapAt === undefined ? this.#jobs(plan) : [];
  }

  clear(): void {
    this.#waiting.clear();
  }

  *#jobs(plan: Plan): Generator<Job> {
    for (const { view, target } of plan.targets()) {
      const mosaic = target.placed.pyramid;
      if (!mosaic.isMosaic || this.#probed.has(mosaic) || view.channels.length === 0) continue;
      this.#probed.add(mosaic);
      yield this.#job(({ probeMosaic }, source) => probeMosaic(source, mosaic, view.request.plane, view.channels));
    }
    for (const [key, job] of this.#waiting) {
      this.#waiting.delete(key);
      yield job;
    }
    this.#expected = false;
  }

  #job(compare: (comparisons: Comparisons, source: ComparisonSource) => Promise<void>): Job {
    const { chunks } = this;
    const run = async (signal: AbortSignal) => {
      try {
        await compare(await import("./overview-comparison"), {
          signal,
          chunk: (level, coords) => chunks.get(level, coords, signal),
          isAtHand: (level, coords) => chunks.cached(level, coords) !== undefined,
          match: (comparison) => chunks.pool.call("match", comparison),
        });
      } catch {
        // What cannot be read says nothing of the overview, and is reported when a view needs it.
      }
    };
    return { key: `overview check ${this.#count++}`, run };
  }
}
