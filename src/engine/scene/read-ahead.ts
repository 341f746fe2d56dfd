import type { Schedule } from "../../base/job";
import { joinPath } from "../../base/path";
import type { Dataset } from "../../model/dataset";
import type { ImageInfo } from "../../model/image";
import type { PlateInfo } from "../../model/plate";
import { surveyedWells } from "../../model/plate-layout";

/**
 * Sends for metadata before its turn, because each step from a plate down to a chunk costs a round trip.
 * The dataset keeps the answers, and a fault is left to whoever then needs the document.
 */
export class ReadAhead {
  #hasField = false;

  constructor(
    private readonly dataset: Dataset,
    private readonly schedule: Schedule,
  ) {}

  /** The wells that the survey will choose, if the plate is right about its number of fields. */
  wells({ wells, fieldCount = Number.POSITIVE_INFINITY }: PlateInfo): void {
    for (const index of surveyedWells(wells.length, 0, fieldCount))
      this.#send((signal) => this.dataset.well(wells[index]!.path, signal));
  }

  /** Of the first field that is read: the finest level gives the layout, and the view opens on the coarsest. */
  field(path: string, { levels }: ImageInfo): void {
    if (this.#hasField) return;
    this.#hasField = true;
    for (const level of new Set([...levels.slice(0, 1), ...levels.slice(-1)]))
      this.#send((signal) => this.dataset.array(joinPath(path, level.path), signal));
  }

  #send(read: (signal: AbortSignal) => Promise<unknown>): void {
    this.schedule(read).catch(() => {});
  }
}
