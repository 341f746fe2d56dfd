/** Frames that take in new tiles are this many times their own cost apart: at first, and after each second of loading. */
const SPACING = { first: 3, perSecond: 3, widest: 25 };
const INTERVAL_MS = { shortest: 30, longest: 2500 };

/**
 * Says when tiles that have arrived are worth a frame. Drawing takes time from loading, so frames are spaced by what
 * they are measured to cost, and ever wider as loading goes on, since a late frame adds less to the picture.
 */
export class FramePacer {
  /** The last two. The lesser counts, since one frame may have had to compile a shader. */
  #costs: number[] = [];
  #drawing = false;
  #lastAt: number | undefined;
  #loadingSince: number | undefined;
  #whole: "not yet" | "awaits its frame" | "drawn" = "not yet";

  /** When the next frame may take in new tiles. */
  get dueAt(): number {
    if (this.#lastAt === undefined || this.#whole === "awaits its frame") return 0;
    const cost = this.#costs.length === 0 ? 0 : Math.min(...this.#costs);
    const seconds = (this.#lastAt - (this.#loadingSince ?? this.#lastAt)) / 1000;
    const spacing = Math.min(SPACING.widest, SPACING.first + SPACING.perSecond * seconds);
    const interval = this.#drawing ? INTERVAL_MS.longest : Math.max(INTERVAL_MS.shortest, spacing * cost);
    return this.#lastAt + Math.min(INTERVAL_MS.longest, interval);
  }

  /** A frame that takes in new tiles was begun at `startedAt`. No other is due until its cost is known. */
  onRefresh(startedAt: number): void {
    this.#lastAt = startedAt;
    this.#loadingSince ??= startedAt;
    this.#drawing = true;
    if (this.#whole === "awaits its frame") this.#whole = "drawn";
  }

  /** From the start of a frame's script until the graphics device had finished it. */
  onCost(milliseconds: number): void {
    this.#costs = [...this.#costs.slice(-1), milliseconds];
    this.#drawing = false;
  }

  /** The view has all its tiles, and only confirmations are left, which the last frame need not wait for. */
  onWhole(): void {
    // Where guesses prove wrong, a view becomes whole again and again.
    if (this.#whole === "not yet") this.#whole = "awaits its frame";
  }

  /** The view has changed or loading has ended, so the next frames matter again. */
  restart(): void {
    this.#loadingSince = undefined;
    this.#whole = "not yet";
  }
}
