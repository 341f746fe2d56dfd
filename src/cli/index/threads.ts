import { Worker } from "node:worker_threads";
import { type Caller, callerOfThread } from "../../base/worker-calls";
import type { ThreadCalls } from "./thread-calls";

/** A second task keeps a thread busy while its first waits for the disk or the network. */
const TASKS_PER_THREAD = 2;
const WORKER_FILE = "./index-worker.js";

/** The threads of one run, which serve all its plates. Each starts when the others are first found busy. */
export class Threads {
  /** How many calls to keep under way. */
  readonly capacity: number;
  #threads: Caller<ThreadCalls>[] = [];
  #stopped: { reason: unknown } | undefined;

  constructor(
    private readonly most: number,
    signal: AbortSignal,
  ) {
    signal.throwIfAborted();
    this.capacity = most * TASKS_PER_THREAD;
    signal.addEventListener("abort", () => this.stop(signal.reason));
  }

  async call<K extends keyof ThreadCalls>(call: K, input: ThreadCalls[K]["input"]): Promise<ThreadCalls[K]["output"]> {
    if (this.#stopped) throw this.#stopped.reason;
    // One that has crashed on a plate must not fail the next.
    this.#threads = this.#threads.filter(({ stopped }) => !stopped);
    if (this.#threads.length < this.most && this.#threads.every(({ pending }) => pending > 0))
      this.#threads.push(callerOfThread(new Worker(new URL(WORKER_FILE, import.meta.url))));
    return this.#threads.reduce((a, b) => (b.pending < a.pending ? b : a)).call(call, input);
  }

  /** Ends the calls that are under way, at the cost of the threads that they are on. */
  async abandon(reason: unknown): Promise<void> {
    await Promise.all(this.#threads.filter(({ pending }) => pending > 0).map((thread) => thread.stop(reason)));
  }

  async stop(reason?: unknown): Promise<void> {
    this.#stopped ??= { reason };
    await Promise.all(this.#threads.map((thread) => thread.stop(reason)));
  }
}
