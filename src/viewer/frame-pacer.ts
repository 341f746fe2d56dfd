/** What the pacer needs of the queue. */
export interface PacedQueue {
  /** How many jobs' worth of work is under way. */
  readonly unfinished: number;
  limit(requests: number): void;
}

/**
 * How far apart frames are while data streams in: a base, more for each quad, and a share of the time since loading
 * began, since a late frame adds less to the picture. Software drawing takes the very cores that loading needs, so it
 * is done far less often.
 */
const INTERVALS = {
  hardware: { baseMs: 30, perQuadMs: 0.02, share: 0 },
  software: { baseMs: 350, perQuadMs: 0.5, share: 0.3 },
};
const LONGEST_INTERVAL_MS = 2500;
/** Enough for 24 wells of three channels, and few enough to be on screen soon. */
const FIRST_REQUESTS = 72;
/** The first frame waits no longer than this for the next tile, and for all of them. */
const FIRST_FRAME_PATIENCE_MS = { gap: 300, total: 1000 };
const SOFTWARE_FRAME_MS = 120;

/** Says when tiles that have arrived are worth a frame, and keeps requests out of the way of the frames that matter. */
export class FramePacer {
  /** When the next frame may take in new tiles. */
  dueAt = 0;
  #first: "awaited" | { until: number } | "over" = "awaited";
  #loadingSince: number | undefined;
  /** When it would be due, had loading only just begun. */
  #soonestAt = 0;
  #wasWhole = false;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly queue: PacedQueue) {
    queue.limit(FIRST_REQUESTS);
  }

  /** Whether any frame had better wait for the first tiles. */
  get gathering(): boolean {
    return typeof this.#first === "object" && performance.now() < this.dueAt;
  }

  /**
   * In software a frame costs as much as twenty requests, and one with a tile or two would only delay a fuller one.
   * The first therefore waits for the requests under way, and no more are made meanwhile.
   */
  onTile(inSoftware: boolean): void {
    if (this.#first === "over") return;
    if (!inSoftware) {
      this.#release();
      return;
    }
    const now = performance.now();
    if (this.#first === "awaited") this.#first = { until: now + FIRST_FRAME_PATIENCE_MS.total };
    // The tile's own job still counts.
    this.dueAt = this.queue.unfinished > 1 ? Math.min(now + FIRST_FRAME_PATIENCE_MS.gap, this.#first.until) : now;
    this.#holdRequests(this.dueAt - now);
  }

  /** The view has all its tiles, and only confirmations are left, which the last frame need not wait for. */
  onWhole(inSoftware: boolean): void {
    // Where guesses prove wrong, a view becomes whole again and again.
    if (this.#wasWhole) return;
    [this.#wasWhole, this.dueAt] = [true, 0];
    if (inSoftware) this.#holdRequests(SOFTWARE_FRAME_MS);
  }

  /** After a frame that took in new tiles. */
  onRefresh(quads: number, inSoftware: boolean): void {
    const now = performance.now();
    const { baseMs, perQuadMs, share } = INTERVALS[inSoftware ? "software" : "hardware"];
    if (this.#first === "awaited") this.#release();
    this.#first = "over";
    this.#loadingSince ??= now;
    const after = (pause: number) => now + Math.min(LONGEST_INTERVAL_MS, pause + quads * perQuadMs);
    [this.#soonestAt, this.dueAt] = [after(baseMs), after(Math.max(baseMs, share * (now - this.#loadingSince)))];
  }

  /** The view has changed or loading has ended, so the next frames matter again. */
  restart(): void {
    [this.#loadingSince, this.#wasWhole] = [undefined, false];
    if (this.#first !== "over") return;
    this.dueAt = Math.min(this.dueAt, this.#soonestAt);
    if (this.#timer !== undefined) this.#holdRequests(0);
  }

  destroy(): void {
    clearTimeout(this.#timer);
  }

  /** A timer ends the hold rather than the frame, because a viewer that is off screen gets none. */
  #holdRequests(milliseconds: number): void {
    clearTimeout(this.#timer);
    this.queue.limit(0);
    this.#timer = setTimeout(() => this.#release(), milliseconds);
  }

  #release(): void {
    clearTimeout(this.#timer);
    [this.#timer, this.#first] = [undefined, "over"];
    this.queue.limit(Number.POSITIVE_INFINITY);
  }
}
