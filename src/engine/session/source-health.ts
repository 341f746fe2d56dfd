import { type Problem, type ProblemError, type Report, toProblem } from "../../base/problem";
import type { ReadOptions } from "../../data/stores/store";

interface HealthEvents {
  report: Report;
  onFileChanged(): void;
}

/**
 * Hears of every read of a source that fails through the host's fault. Tiles, wells and tables can be loaded again
 * where they stand. What was decided without an answer cannot, and only opening the source again mends that.
 */
export class SourceHealth {
  needsReopening = false;
  fileChanged = false;
  /** Until then, contrast and plane are being chosen from whatever loads. */
  firstPictureDone = false;
  /** A source that does not open has one cause to tell, not one for each thing that was looked for. */
  #heldBack: Problem[] | undefined = [];

  constructor(private readonly events: HealthEvents) {}

  readonly onFailure = (error: ProblemError, key: string, { optional }: ReadOptions): void => {
    if (error.code === "file_changed") {
      this.needsReopening = true;
      this.fileChanged = true;
      this.events.onFileChanged();
      return;
    }
    if (optional || !this.firstPictureDone) this.needsReopening = true;
    // Whoever asks for a file that need not exist carries on without it, and may not say so.
    if (optional !== true) return;
    const problem = { ...toProblem(error, ""), path: key.replace(/\/?[^/]*$/, "") };
    if (this.#heldBack) this.#heldBack.push(problem);
    else this.events.report(problem);
  };

  opened(): void {
    for (const problem of this.#heldBack ?? []) this.events.report(problem);
    this.#heldBack = undefined;
  }
}
