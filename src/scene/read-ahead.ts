import type { Dataset } from "../model/dataset";
import type { ArrayInfo, ImageInfo } from "../model/image";
import type { Schedule } from "../model/job";
import { joinPath } from "../model/path";
import type { WellInfo } from "../model/plate";

/**
 * Metadata that is sent for before its turn, because each step from a plate down to a chunk costs a round trip.
 * An answer is handed over once, and a fault is left to whoever then needs it.
 */
export class ReadAhead {
  readonly #wells = new Map<string, Promise<WellInfo>>();
  readonly #arrays = new Map<string, Promise<ArrayInfo>>();
  #hasField = false;

  constructor(
    private readonly dataset: Dataset,
    private readonly schedule: Schedule,
  ) {}

  well(path: string): void {
    this.#send(this.#wells, path, (signal) => this.dataset.well(path, signal));
  }

  /** Of the first field that is read: the finest level gives the layout, and the view opens on the coarsest. */
  field(path: string, { levels }: ImageInfo): void {
    if (this.#hasField) return;
    this.#hasField = true;
    for (const level of new Set([...levels.slice(0, 1), ...levels.slice(-1)])) {
      const array = joinPath(path, level.path);
      this.#send(this.#arrays, array, (signal) => this.dataset.array(array, signal));
    }
  }

  takeWell(path: string): Promise<WellInfo> | undefined {
    return take(this.#wells, path);
  }

  takeArray(path: string): Promise<ArrayInfo> | undefined {
    return take(this.#arrays, path);
  }

  #send<T>(answers: Map<string, Promise<T>>, path: string, read: (signal: AbortSignal) => Promise<T>): void {
    const answer = this.schedule(read);
    answers.set(path, answer);
    answer.catch(() => answers.delete(path));
  }
}

function take<T>(answers: Map<string, T>, path: string): T | undefined {
  const answer = answers.get(path);
  answers.delete(path);
  return answer;
}
