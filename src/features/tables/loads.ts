import { isCancellation, type Report, toProblem } from "../../base/problem";

/** Results come in bursts, and each notice redraws the picture and the panels. */
const NOTICE_MS = 16;

interface Entry {
  promise: Promise<unknown>;
  value?: unknown;
}

/** Remembers what has been loaded by key, so that drawing can ask for things without waiting for them. */
export class Loads {
  failed = false;
  readonly #entries = new Map<string, Entry>();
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
  get<T>(key: unknown[], load: () => Promise<T>): Promise<T | undefined> {
    return this.#entry(key, load).promise as Promise<T | undefined>;
  }

  /** Starts the load if need be. Undefined until it ends; null if it failed or found nothing. */
  peek<T>(key: unknown[], load: () => Promise<T | undefined>): T | null | undefined {
    return this.#entry(key, load).value as T | null | undefined;
  }

  forget(matches: (key: unknown[]) => boolean = () => true): void {
    for (const key of [...this.#entries.keys()]) if (matches(JSON.parse(key))) this.#entries.delete(key);
  }

  notify(): void {
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.onChange();
    }, NOTICE_MS);
  }

  #entry(parts: unknown[], load: () => Promise<unknown>): Entry {
    const key = JSON.stringify(parts);
    const known = this.#entries.get(key);
    if (known) return known;
    this.#running++;
    const fail = (error: unknown) => {
      if (isCancellation(error)) return;
      this.failed = true;
      this.report(toProblem(error, ""));
    };
    const entry: Entry = {
      promise: Promise.resolve()
        .then(load)
        .catch(fail)
        .then((value) => {
          entry.value = value ?? null;
          this.#running--;
          this.notify();
          return value;
        }),
    };
    this.#entries.set(key, entry);
    return entry;
  }
}
