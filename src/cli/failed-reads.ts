import type { ProblemError } from "../base/problem";
import type { TransportOptions } from "../data/stores/http-options";

/** Readers carry on past what the host withholds. A command must not then pass its result off as complete. */
export class FailedReads {
  first: ProblemError | undefined;

  readonly onFailure: TransportOptions["onFailure"] = (error, _key, { optional }) => {
    if (optional !== "guess") this.first ??= error;
  };
}
