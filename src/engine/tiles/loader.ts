import type { Job, Schedule } from "../../base/job";
import type { Report } from "../../base/problem";
import type { Camera } from "../../model/camera";
import { containsRect } from "../../model/geometry";
import type { SceneChange } from "../scene/context";
import { BlankViews } from "./blank-views";
import { ChunkLoader } from "./chunk-loader";
import { loadPixels } from "./load-pixels";
import { budgetOfPage } from "./memory-budget";
import { OverviewChecks } from "./overview-checks";
import { MOST_COARSENING, Plan } from "./plan";
import { prefetchJobs, type Stepping } from "./prefetch";
import { LoadQueue } from "./queue";
import { type SceneView, visibleRectOf } from "./target";
import type { PixelReader, Pixels } from "./tile-pixels";
import { type Tile, type TileJob, TileStore, tileRect } from "./tile-store";
import { WorkerPool } from "./worker-pool";

/** Planning may take this share of the main thread, however large the plate. */
const PLANNING_SHARE = 0.06;
/** While the camera moves, plans are at least this far apart. */
const MOVING_INTERVAL_MS = 90;

const NUDGE_PIXELS = 128;
const STEP_DOWN = 0.6;

interface LoaderEvents {
  report: Report;
  /** There may be something new to draw. */
  onChange(): void;
  onPixels(tile: Tile, pixels: Pixels): void;
  /** The tiles are in, and confirming what was guessed is about to begin. */
  onWhole(): void;
  onSettled(): void;
}

export interface Motion {
  /** Only the camera has changed. */
  moved?: boolean;
  stepping?: Stepping | undefined;
}

/** Keeps the queue working on what the views need. */
export class Loader {
  readonly pool = WorkerPool.join();
  readonly chunks = new ChunkLoader(this.pool);
  readonly queue = new LoadQueue(() => this.#onIdleSlot());
  readonly store: TileStore;
  readonly schedule: Schedule = (task) => this.queue.run(task);
  readonly read: PixelReader = async (levelPlane, channel, rect) => {
    const pixels = await this.schedule((signal) => loadPixels(this.chunks, levelPlane, channel, rect, signal));
    if (this.#overviewChecks.notice(levelPlane, channel, rect)) this.onSceneChange("confirmed");
    return pixels;
  };
  readonly memory = budgetOfPage().open(() => this.#takeShare(true));
  plan: Plan;
  readonly #blankViews = new BlankViews(this);
  readonly #overviewChecks = new OverviewChecks(this.chunks);
  #views: SceneView[] = [];
  #planned: SceneView[] = [];
  #motion: Motion = {};
  /** Where the camera was when it last began to move. */
  #start: Camera | undefined;
  #stale = false;
  #planning: { timer?: ReturnType<typeof setTimeout>; at: number } | undefined;
  #lastPlan = { at: Number.NEGATIVE_INFINITY, cost: 0 };
  #announced = true;
  /** The views for which the atlas was last emptied, and the plan then. */
  #emptied: { views: SceneView[]; plan: Plan } | undefined;

  constructor(private readonly events: LoaderEvents) {
    this.store = new TileStore(this.chunks, {
      report: events.report,
      onTile: events.onChange,
      onPixels: (tile, pixels) => {
        // Whether all of a view is blank is asked of the next plan.
        if (this.#blankViews.notice(tile)) this.onSceneChange("confirmed");
        if (this.#overviewChecks.notice(tile.levelPlane, tile.channel, tileRect(tile))) this.onSceneChange("confirmed");
        events.onPixels(tile, pixels);
      },
      onGap: () => this.replan(),
      isWanted: (address) => this.plan.wants(address),
      onFull: () => this.#makeRoom(),
    });
    this.#takeShare(false);
    this.plan = new Plan([], this.store, false);
  }

  /** Whether all that the views need is loaded and confirmed, or has failed. */
  get settled(): boolean {
    return !this.#stale && this.queue.done;
  }

  /** From 0 to 1. */
  get progress(): number {
    return this.plan.total === 0 ? 0 : Math.max(0, this.plan.passed - this.queue.unfinished) / this.plan.total;
  }

  setViews(views: SceneView[], motion: Motion = {}): void {
    [this.#views, this.#motion] = [views, motion];
    if (!motion.moved) this.#start = views[0]?.camera;
    else if (this.settled && this.#plannedWhole()) return;
    this.#planIn(motion.moved ? Math.max(MOVING_INTERVAL_MS, this.#rest() * 2) : 0);
  }

  onSceneChange(change: SceneChange): void {
    this.#stale = true;
    this.#announced = false;
    // The queue asks for a new plan when it runs out of jobs, unless it has already.
    if (change === "confirmed" && !this.queue.done) return;
    this.replan();
    this.events.onChange();
  }

  replan(): void {
    this.#planIn(this.#rest());
  }

  /** Cuts short any wait before the next plan. */
  hurry(): void {
    if (this.#planning) this.#planIn(0);
  }

  /** Forgets all that was loaded, for another source. */
  clear(): void {
    this.#views = [];
    this.queue.clear();
    this.store.forget(() => true);
    this.store.ceiling = Number.POSITIVE_INFINITY;
    this.chunks.clear();
    this.#overviewChecks.clear();
    this.#planIn(0);
  }

  destroy(): void {
    this.clear();
    this.pool.leave();
    this.memory.close();
  }

  /** Has the next plan take less graphics memory than this one. */
  stepDown(): void {
    this.store.ceiling = Math.min(this.store.ceiling, STEP_DOWN * this.plan.atlasBytes);
    this.replan();
  }

  #takeShare(replan: boolean): void {
    const { textures, chunks } = this.memory.share;
    this.chunks.budget = chunks;
    this.store.setBudget(textures);
    if (replan && this.#views.length > 0) this.onSceneChange("changed");
  }

  /** Tiles that stay in view get scattered over the pages, so the first remedy is to pack them anew. */
  #makeRoom(): boolean {
    const { plan } = this;
    const emptied = this.#emptied;
    if (emptied?.plan === plan) return true;
    if (plan.detail.coarsen >= MOST_COARSENING && emptied?.views === this.#planned) return false;
    this.#emptied = { views: this.#planned, plan };
    if (emptied?.views === this.#planned) this.stepDown();
    this.#planIn(0);
    return true;
  }

  /** Once a plan has taken in the whole scene, no pan at its zoom can need more. */
  #plannedWhole(): boolean {
    return this.#views.every(({ scene, request, camera }, i) => {
      const planned = this.#planned[i];
      const bounds = planned?.camera.scale === camera.scale && scene.bounds?.(request);
      return bounds && containsRect(visibleRectOf(planned), bounds);
    });
  }

  /** A nudge stays within the tiles at hand, and is no reason to load the surroundings. */
  #travelling(): boolean {
    const [view, start] = [this.#views[0], this.#start];
    if (!view || !start || !this.#motion.moved) return false;
    const { center, scale } = view.camera;
    return (
      scale !== start.scale ||
      Math.hypot(center[0] - start.center[0], center[1] - start.center[1]) / scale > NUDGE_PIXELS
    );
  }

  #rest(): number {
    return Math.min(2000, this.#lastPlan.cost / PLANNING_SHARE);
  }

  #planIn(sinceLastMs: number): void {
    this.#stale = true;
    this.#announced = false;
    const at = this.#lastPlan.at + sinceLastMs;
    if (this.#planning && this.#planning.at <= at) return;
    clearTimeout(this.#planning?.timer);
    const wait = at - performance.now();
    const planning = { at, ...(wait > 1 && { timer: setTimeout(() => this.#makePlan(), wait) }) };
    this.#planning = planning;
    if (wait <= 1) queueMicrotask(() => this.#planning === planning && this.#makePlan());
  }

  #makePlan(): void {
    const started = performance.now();
    [this.#planning, this.#stale] = [undefined, false];
    const plan = new Plan(this.#views, this.store, this.#travelling());
    const detailChanged = JSON.stringify(plan.detail) !== JSON.stringify(this.plan.detail);
    [this.plan, this.#planned] = [plan, this.#views];
    const { stepping, moved } = this.#motion;
    this.store.viewBytes = stepping && !moved ? Number.POSITIVE_INFINITY : plan.atlasBytes;
    this.#lastPlan = { at: started, cost: performance.now() - started };
    this.queue.setPlan({
      jobs: plan.jobs(),
      afterwards: this.#confirmations(plan, this.#overviewChecks.jobs(plan, this.#motion.stepping)),
      prefetches: prefetchJobs(plan, this.chunks, this.#motion.stepping),
      // Metadata is small, and of use whenever the view returns.
      keeps: (job: Job | TileJob) => !("address" in job) || plan.wants(job.address),
    });
    if (detailChanged) this.events.onChange();
  }

  *#confirmations(plan: Plan, overviewChecks: Iterable<Job>): Generator<Job> {
    let first = true;
    for (const jobs of [plan.confirmations(), overviewChecks]) {
      for (const job of jobs) {
        if (first && !this.#stale) this.events.onWhole();
        first = false;
        yield job;
      }
    }
    yield* this.#blankViews.jobs(plan, this.store);
  }

  #onIdleSlot(): void {
    // With nothing running, waiting would save nothing.
    if (this.#stale) {
      if (!this.#planning || (this.queue.done && !this.#motion.moved)) this.#planIn(this.queue.done ? 0 : this.#rest());
    } else if (this.queue.done && !this.#announced) {
      this.#announced = true;
      this.events.onSettled();
    }
  }
}
