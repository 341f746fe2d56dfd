import type { ProblemError } from "../base/problem";
import type { TransportOptions } from "../data/stores/http-request";

/** Readers carry on past what the host withholds. A command must not then pass its result off as complete. */
export class FailedReads {
  first: ProblemError | undefined;

  readonly onFailure: TransportOptions["onFailure"] = (error, key, { optional }) => {
    // Servers answer for a folder's own address in all sorts of ways.
    if (optional !== "guess" && !(optional && key === "")) this.first ??= error;
  };
}
