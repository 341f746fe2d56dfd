import { LoadCache } from "../../base/cache";
import { isCancellation, type Report, toProblem } from "../../base/problem";

/** Results come in bursts, and each notice redraws the picture and the panels. */
const NOTICE_MS = 16;

/** Remembers what has been loaded by key, so that drawing can ask for things without waiting for them. */
export class Loads {
  failed = false;
  /** Null stands for a load that failed or found nothing. */
  readonly #cache = new LoadCache<unknown>();
  readonly #latest = new Map<string, string>();
  #running = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly report: Report,
    private readonly onChange: () => void,
  ) {}

  get busy(): boolean {
    return this.#running > 0 || this.#timer !== undefined;
  }

  /** A failure is reported once, and gives undefined. */
  async get<T>(key: unknown[], load: () => Promise<T>): Promise<T | undefined> {
    return ((await this.#cache.get(JSON.stringify(key), () => this.#run(load))) ?? undefined) as T | undefined;
  }

  /** Starts the load if need be. Undefined until it ends; null if it failed or found nothing. */
  peek<T>(key: unknown[], load: () => Promise<T | undefined>): T | null | undefined {
    const value = this.#cache.peek(JSON.stringify(key));
    if (value === undefined) this.get(key, load);
    return value as T | null | undefined;
  }

  /** As `get`, for what is large: it forgets the other keys of its kind, which is the key's first part. */
  latest<T>(key: [kind: string, ...rest: unknown[]], load: () => Promise<T>): Promise<T | undefined> {
    const [kind] = key;
    const [before, now] = [this.#latest.get(kind), JSON.stringify(key)];
    if (before !== undefined && before !== now) this.#cache.delete(before);
    this.#latest.set(kind, now);
    return this.get(key, load);
  }

  /** As `peek` is to `get`. */
  peekLatest<T>(key: [kind: string, ...rest: unknown[]], load: () => Promise<T | undefined>): T | null | undefined {
    const value = this.#cache.peek(JSON.stringify(key));
    if (value === undefined) this.latest(key, load);
    return value as T | null | undefined;
  }

  forget(matches: (key: unknown[]) => boolean = () => true): void {
    this.#cache.clear((key) => matches(JSON.parse(key)));
  }

  /** Reports a failure, and gives nothing in place of the result. */
  readonly fail = (error: unknown): undefined => {
    if (isCancellation(error)) return;
    this.failed = true;
    this.report(toProblem(error, ""));
  };

  notify(): void {
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.onChange();
    }, NOTICE_MS);
  }

  async #run(load: () => Promise<unknown>): Promise<unknown> {
    this.#running++;
    const value = await Promise.resolve().then(load).catch(this.fail);
    this.#running--;
    this.notify();
    return value ?? null;
  }
}
