import { Worker } from "node:worker_threads";
import { forEachLimited } from "../../base/concurrency";
import { progressOf } from "../terminal";
import type { Tasks, ThreadSetup } from "./tasks";

/** A second task keeps a thread busy while its first waits for the disk or the network. */
const TASKS_PER_THREAD = 2;
const WORKER_FILE = "./index-worker.js";

interface Thread {
  worker: Worker;
  pending: Map<number, { resolve(output: never): void; reject(error: unknown): void }>;
}

export class Threads {
  readonly #threads: Thread[];
  #nextId = 0;

  constructor(
    count: number,
    setup: ThreadSetup,
    private readonly signal: AbortSignal,
  ) {
    this.#threads = Array.from({ length: count }, () => {
      const thread: Thread = {
        worker: new Worker(new URL(WORKER_FILE, import.meta.url), { workerData: setup }),
        pending: new Map(),
      };
      const fail = (error: unknown) => {
        for (const { reject } of thread.pending.values()) reject(error);
      };
      thread.worker.on("error", fail).on("message", ({ id, output, error }) => {
        if (error === undefined) thread.pending.get(id)!.resolve(output as never);
        else fail(new Error(error));
        thread.pending.delete(id);
      });
      signal.addEventListener("abort", () => fail(signal.reason));
      return thread;
    });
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
      this.signal.throwIfAborted();
      const { worker, pending } = this.#threads.reduce((a, b) => (b.pending.size < a.pending.size ? b : a));
      const id = this.#nextId++;
      const output = await new Promise<Tasks[K]["output"]>((resolve, reject) => {
        pending.set(id, { resolve, reject });
        worker.postMessage({ id, task, input });
      });
      take(output);
      advance();
    });
  }

  async stop(): Promise<void> {
    await Promise.all(this.#threads.map(({ worker }) => worker.terminate()));
  }
}
