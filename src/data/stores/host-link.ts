import { cancellation } from "../../base/problem";

/** No browser or command of ours keeps more requests than this under way, so it stands for "no limit". */
const WIDEST_WINDOW = 256;
/** As many connections as a browser opens to one host. Fewer would leave a distant link idle. */
const NARROWEST_WINDOW = 6;
/** One would let a single stalled request hold up all others. */
const FEWEST_UNDER_A_LIMIT = 2;
/** For this many answers after a push-back, the window widens only slowly. */
const WARY_ANSWERS = 100;
/** Taking a body in one piece is cheaper than watching it arrive, but a link busy with such bodies seems silent. */
const UNWATCHED_BYTES = 256 * 1024;
/** After each answer. With the doubling at each push-back, about one request in twelve meets a rate limit. */
const GAP_DECAY = 0.94;
/** The gap between requests, in first pauses (`retryMs`). */
const GAP = { first: 1 / 8, longest: 12, least: 1 / 40 };
const PAUSE_IN_GAPS = 10;

/** One request's place on the link. */
export interface Turn {
  startedAt: number;
  /** When it, or a request ahead of it that has since ended, last received anything. */
  advancedAt: number;
}

interface Waiter {
  resolve(turn: Turn): void;
  reject(reason: unknown): void;
}

/** The way to one host, judged as a whole: whether anything moves on it, and how many requests it bears, how often. */
export class HostLink {
  /** When any request last received anything. */
  heardAt = Number.NEGATIVE_INFINITY;
  /** When the host last served a request. */
  servedAt = Number.NEGATIVE_INFINITY;
  /** In the order in which they were sent. */
  readonly #underWay = new Set<Turn>();
  readonly #waiting = new Set<Waiter>();
  #window = WIDEST_WINDOW;
  #narrowedAt = Number.NEGATIVE_INFINITY;
  #wary = 0;
  #unwatchedBytes = 0;
  #gapMs = 0;
  #leastGapMs = 0;
  #slowedAt = Number.NEGATIVE_INFINITY;
  #nextStartAt = Number.NEGATIVE_INFINITY;
  #timer: ReturnType<typeof setTimeout> | undefined;

  /** Resolves when a request may be sent. It must be given back to `leave`. */
  enter(signal?: AbortSignal): Turn | Promise<Turn> {
    signal?.throwIfAborted();
    if (this.#waiting.size === 0 && this.#hasRoom() && performance.now() >= this.#nextStartAt) return this.#begin();
    let withdraw = () => {};
    const entering = new Promise<Turn>((resolve, reject) => {
      const waiter = { resolve, reject };
      withdraw = () => {
        this.#waiting.delete(waiter);
        reject(signal?.reason ?? cancellation());
        this.#admit();
      };
      this.#waiting.add(waiter);
    });
    signal?.addEventListener("abort", withdraw);
    this.#admit();
    return entering.finally(() => signal?.removeEventListener("abort", withdraw));
  }

  leave(turn: Turn): void {
    let behind = false;
    for (const other of this.#underWay) {
      if (behind) other.advancedAt = Math.max(other.advancedAt, turn.advancedAt);
      behind ||= other === turn;
    }
    this.#underWay.delete(turn);
    this.#admit();
  }

  hear(turn: Turn): void {
    this.heardAt = performance.now();
    turn.advancedAt = this.heardAt;
  }

  /** Some hosts answer one request after another, so a request also moves up when one ahead of it receives anything. */
  advancedAt(turn: Turn): number {
    let latest = turn.advancedAt;
    for (const other of this.#underWay) {
      if (other === turn) break;
      latest = Math.max(latest, other.advancedAt);
    }
    return latest;
  }

  /** Runs `take` if a body of this length can go unwatched. */
  takeUnwatched<T>(length: number, take: () => Promise<T>): Promise<T> | undefined {
    if (!(this.#unwatchedBytes + length <= UNWATCHED_BYTES)) return undefined;
    this.#unwatchedBytes += length;
    return take().finally(() => {
      this.#unwatchedBytes -= length;
    });
  }

  /** A body that was `slow` to arrive has shared the link with too many others. */
  served(turn: Turn, slow: boolean): void {
    this.servedAt = performance.now();
    // Requests that were sent before the last change say nothing about it.
    if (turn.startedAt <= this.#slowedAt) return;
    this.#gapMs = this.#gapMs * GAP_DECAY < this.#leastGapMs ? 0 : this.#gapMs * GAP_DECAY;
    const growth = this.#wary-- > 0 ? 0.5 / this.#window : 1 / Math.sqrt(this.#window);
    if (!slow) this.#window = Math.min(WIDEST_WINDOW, this.#window + growth);
    else if (turn.startedAt > this.#narrowedAt) {
      this.#window = Math.min(
        this.#window,
        Math.max(NARROWEST_WINDOW, Math.min(this.#window, this.#underWay.size) / 2),
      );
      this.#narrowedAt = this.servedAt;
    }
  }

  /** The host has asked for fewer requests: all of them pause, and then go fewer at once and further apart. */
  pushBack(sentAt: number, retryMs: number, askedMs: number): void {
    const now = performance.now();
    this.#nextStartAt = Math.max(this.#nextStartAt, now + askedMs);
    if (sentAt <= this.#slowedAt) return;
    this.#slowedAt = now;
    this.#window = Math.max(FEWEST_UNDER_A_LIMIT, Math.min(this.#window, this.#underWay.size) / 2);
    this.#wary = WARY_ANSWERS;
    this.#leastGapMs = GAP.least * retryMs;
    this.#gapMs = Math.min(GAP.longest * retryMs, Math.max(2 * this.#gapMs, GAP.first * retryMs));
    this.#nextStartAt = Math.max(this.#nextStartAt, now + PAUSE_IN_GAPS * this.#gapMs);
  }

  stopSpacing(): void {
    this.#gapMs = 0;
    this.#window = WIDEST_WINDOW;
  }

  /** Fails the requests that wait, which would each take as long to fail. The next one starts afresh. */
  giveUp(reason: Error): void {
    for (const waiter of this.#waiting) waiter.reject(reason);
    this.#waiting.clear();
    this.#nextStartAt = Number.NEGATIVE_INFINITY;
    this.#admit();
  }

  #hasRoom(): boolean {
    return this.#underWay.size < Math.floor(this.#window);
  }

  #begin(): Turn {
    const startedAt = performance.now();
    const turn = { startedAt, advancedAt: startedAt };
    this.#underWay.add(turn);
    this.#nextStartAt = startedAt + this.#gapMs;
    return turn;
  }

  #admit(): void {
    clearTimeout(this.#timer);
    for (const waiter of this.#waiting) {
      if (!this.#hasRoom()) return;
      const wait = this.#nextStartAt - performance.now();
      if (wait > 0) {
        this.#timer = setTimeout(() => this.#admit(), Math.ceil(wait));
        return;
      }
      this.#waiting.delete(waiter);
      waiter.resolve(this.#begin());
    }
  }
}

/** Shared by all viewers of a page, as their link and the host's rate limit are. */
const links = new Map<string, HostLink>();

export function linkTo(url: string): HostLink {
  const origin = url.split("/", 3).join("/");
  const link = links.get(origin) ?? new HostLink();
  links.set(origin, link);
  return link;
}
