import { anySignal } from "../../base/any-signal";
import type { Job } from "../../base/job";
import { cancellation } from "../../base/problem";

/** Enough to fill an HTTP/2 link, and far below the thousand or so at which browsers start to fail requests. */
const MOST_REQUESTS = 96;
/** Kept free for what the user is waiting on directly, such as the value under the pointer. */
const RESERVED_REQUESTS = 32;
const MOST_PREFETCHES = 24;
const MOST_BYTES = 192 * 2 ** 20;
/** If no job has ended for this long, what comes afterwards waits no more for those that are left. */
const STRAGGLER_MS = 1000;

type Rank = "jobs" | "afterwards" | "prefetches";

interface Running {
  job: Job;
  controller: AbortController;
  rank: Rank;
}

/** What a view wants loaded. Jobs are drawn one at a time, so a plan may be far larger than the queue. */
export interface QueuePlan {
  /** In order of urgency. */
  jobs: Iterator<Job>;
  /** Started once `jobs` have ended, so as to hold none of them up. */
  afterwards: Iterator<Job>;
  /** Started only while nothing else runs. */
  prefetches: Job[];
  /** Whether a job of an earlier plan is still of use. */
  keeps(job: Job): boolean;
}

/** The one queue for metadata and chunks: ordered, bounded, without duplicates, and quick to drop what is stale. */
export class LoadQueue {
  readonly #running = new Map<string, Running>();
  readonly #errands: { start(): void; cancel(): void }[] = [];
  readonly #onIdleSlot: () => void;
  #lifetime = new AbortController();
  #jobs: Iterator<Job> | undefined;
  #afterwards: Iterator<Job> | undefined;
  #prefetches: Job[] = [];
  #requests = 0;
  #bytes = 0;
  readonly #counts: Record<Rank, number> = { jobs: 0, afterwards: 0, prefetches: 0 };
  #pumping = false;
  #patience: ReturnType<typeof setTimeout> | "spent" | undefined;

  /** `onIdleSlot` is called whenever there is room and the plan has no more jobs. */
  constructor(onIdleSlot: () => void) {
    this.#onIdleSlot = onIdleSlot;
  }

  /** Whether every job of the plan, prefetches aside, has ended. */
  get done(): boolean {
    return !this.#afterwards && this.#counts.jobs + this.#counts.afterwards === 0;
  }

  /** How many of the started jobs' worth of work is still to do. */
  get unfinished(): number {
    let sum = 0;
    for (const { job, rank } of this.#running.values()) if (rank === "jobs") sum += 1 - (job.progress ?? 0);
    return sum;
  }

  setPlan(plan: QueuePlan): void {
    const prefetched = new Set(plan.prefetches.map(({ key }) => key));
    for (const running of this.#running.values()) {
      if (running.rank === "prefetches" ? prefetched.has(running.job.key) : plan.keeps(running.job)) continue;
      this.#release(running);
      running.controller.abort();
    }
    [this.#jobs, this.#afterwards, this.#prefetches] = [plan.jobs, plan.afterwards, plan.prefetches.toReversed()];
    this.#pump();
  }

  /** Runs a task ahead of the plan. Only `clear` or `signal` cancels it. */
  run<T>(task: (signal: AbortSignal) => Promise<T>, signal?: AbortSignal): Promise<T> {
    return new Promise((resolve, reject) => {
      const combined = anySignal(this.#lifetime.signal, signal);
      const start = async () => {
        this.#requests++;
        try {
          combined.throwIfAborted();
          const result = await task(combined);
          combined.throwIfAborted();
          resolve(result);
        } catch (error) {
          reject(combined.aborted ? cancellation() : error);
        } finally {
          this.#requests--;
          this.#pump();
        }
      };
      this.#errands.push({ start, cancel: () => reject(cancellation()) });
      this.#pump();
    });
  }

  clear(): void {
    this.#lifetime.abort();
    this.#lifetime = new AbortController();
    for (const errand of this.#errands.splice(0)) errand.cancel();
    this.setPlan({ jobs: [].values(), afterwards: [].values(), prefetches: [], keeps: () => false });
  }

  #pump(): void {
    if (this.#pumping) return;
    this.#pumping = true;
    try {
      while (this.#hasRoomForErrand()) this.#errands.shift()!.start();
      while (this.#jobs && this.#hasRoom(MOST_REQUESTS)) {
        const next = this.#jobs.next();
        if (next.done) this.#jobs = undefined;
        else this.#start(next.value, "jobs");
      }
      while (this.#afterwards && !this.#jobs && !this.#awaitsJobs() && this.#hasRoom(MOST_REQUESTS)) {
        const next = this.#afterwards.next();
        if (next.done) this.#afterwards = undefined;
        else this.#start(next.value, "afterwards");
      }
      while (this.done && this.#prefetches.length > 0 && this.#hasRoom(MOST_PREFETCHES))
        this.#start(this.#prefetches.pop()!, "prefetches");
    } finally {
      this.#pumping = false;
    }
    // A job that has just started may have errands of its own, and would wait for them for ever.
    if (this.#hasRoomForErrand()) this.#pump();
    // Waiting for the last of `jobs` leaves slots idle too.
    else if (!this.#jobs && (!this.#afterwards || this.#counts.jobs > 0)) this.#onIdleSlot();
  }

  #hasRoomForErrand(): boolean {
    return this.#errands.length > 0 && this.#requests < MOST_REQUESTS + RESERVED_REQUESTS;
  }

  #awaitsJobs(): boolean {
    if (this.#counts.jobs === 0 || this.#patience === "spent") return false;
    this.#patience ??= setTimeout(() => {
      this.#patience = "spent";
      this.#pump();
    }, STRAGGLER_MS);
    return true;
  }

  #hasRoom(mostRequests: number): boolean {
    return this.#requests < mostRequests && this.#bytes < MOST_BYTES;
  }

  #start(job: Job, rank: Rank): void {
    if (this.#running.has(job.key)) return;
    const running = { job, controller: new AbortController(), rank };
    this.#running.set(job.key, running);
    this.#count(running, 1);
    job.run(running.controller.signal).finally(() => {
      this.#release(running);
      this.#pump();
    });
  }

  #release(running: Running): void {
    if (this.#running.get(running.job.key) !== running) return;
    this.#running.delete(running.job.key);
    this.#count(running, -1);
  }

  #count({ job, rank }: Running, sign: 1 | -1): void {
    this.#requests += sign * (job.requests ?? 1);
    this.#bytes += sign * (job.bytes ?? 0);
    this.#counts[rank] += sign;
    if (rank !== "jobs") return;
    if (this.#patience !== "spent") clearTimeout(this.#patience);
    this.#patience = undefined;
  }
}
