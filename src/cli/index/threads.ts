import { Worker } from "node:worker_threads";
import { forEachLimited } from "../../base/concurrency";
import { type Caller, callerOfThread } from "../../base/worker-calls";
import type { PlateHints } from "../../data/overview/plate-source";
import type { Tasks } from "../../data/overview/tasks";
import type { SourceAccess } from "../source-access";
import { progressOf } from "../terminal";

/** A second task keeps a thread busy while its first waits for the disk or the network. */
const TASKS_PER_THREAD = 2;
const WORKER_FILE = "./index-worker.js";

export interface ThreadSetup extends PlateHints {
  access: SourceAccess;
  /** The overview being written. */
  folder: string;
}

export class Threads {
  readonly #threads: Caller<Tasks>[];

  constructor(count: number, setup: ThreadSetup, signal: AbortSignal) {
    signal.throwIfAborted();
    const start = () => new Worker(new URL(WORKER_FILE, import.meta.url), { workerData: setup });
    this.#threads = Array.from({ length: count }, () => callerOfThread(start()));
    signal.addEventListener("abort", () => this.stop(signal.reason));
  }

  /** Runs one kind of task on every input, showing progress. */
  async each<K extends keyof Tasks>(
    label: string,
    task: K,
    inputs: Tasks[K]["input"][],
    take: (output: Tasks[K]["output"]) => void = () => {},
  ): Promise<void> {
    const advance = progressOf(label, inputs.length);
    await forEachLimited(inputs, this.#threads.length * TASKS_PER_THREAD, async (input) => {
      const thread = this.#threads.reduce((a, b) => (b.pending < a.pending ? b : a));
      const output = await thread.call(task, input).catch(async (error) => {
        // One failure ends the run, so the other tasks are not waited for.
        await this.stop(error);
        throw error;
      });
      take(output);
      advance();
    });
  }

  async stop(reason?: unknown): Promise<void> {
    await Promise.all(this.#threads.map((thread) => thread.stop(reason)));
  }
}
