import { forEachLimited } from "../../base/concurrency";
import type { Tasks } from "../../data/overview/tasks";
import type { PlateSetup } from "./thread-calls";
import type { Threads } from "./threads";

export type Progress = (label: string, total: number) => () => void;

/** The run's threads, at work on one plate. Nothing else may use them meanwhile. */
export class PlateThreads {
  constructor(
    private readonly threads: Threads,
    private readonly setup: PlateSetup,
    private readonly progress: Progress,
  ) {}

  /** Runs one kind of task on every input. `take` gets the outputs in order, so that timing never changes the result. */
  async each<K extends keyof Tasks>(
    label: string,
    task: K,
    inputs: Tasks[K]["input"][],
    take: (output: Tasks[K]["output"]) => void = () => {},
  ): Promise<void> {
    const { threads, setup } = this;
    const advance = this.progress(label, inputs.length);
    const early = new Map<number, Tasks[K]["output"]>();
    let next = 0;
    await forEachLimited(inputs, threads.capacity, async (input, index) => {
      const output = await threads.call("plate", { setup, task, input }).catch(async (error) => {
        // One failure ends the plate, so its other tasks are not waited for.
        await threads.abandon(error);
        throw error;
      });
      early.set(index, output as Tasks[K]["output"]);
      for (; early.has(next); early.delete(next++)) take(early.get(next));
      advance();
    });
  }
}
