import { ProblemError, type Report } from "../../base/problem";
import type { Dataset } from "../../model/dataset";
import { reopenedNotice } from "../stores/store";

/** A file that changes more often than this during one call is still being written. */
const MOST_REOPENINGS = 2;

/** A dataset that is opened again whenever one of its files turns out to have been replaced. */
export class LatestOpening {
  #dataset: Dataset;
  #reopening: Promise<void> | undefined;

  constructor(
    dataset: Dataset,
    private readonly open: (() => Promise<Dataset>) | undefined,
    private readonly report: Report,
  ) {
    this.#dataset = dataset;
  }

  /** `task` starts over after a change, so that its result is all of one opening. */
  async use<T>(task: (dataset: Dataset) => Promise<T>): Promise<T> {
    for (let reopenings = 0; ; reopenings++) {
      const dataset = this.#dataset;
      try {
        return await task(dataset);
      } catch (error) {
        const changed = error instanceof ProblemError && error.code === "file_changed";
        if (!changed || !this.open || reopenings === MOST_REOPENINGS) throw error;
        if (this.#dataset === dataset) this.#reopening ??= this.#reopen(this.open);
        await this.#reopening;
      }
    }
  }

  async #reopen(open: () => Promise<Dataset>): Promise<void> {
    try {
      this.#dataset = await open();
      this.report(reopenedNotice(""));
    } finally {
      this.#reopening = undefined;
    }
  }
}
