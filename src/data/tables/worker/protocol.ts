import { cancellation, isCancellation, type Problem, ProblemError, toProblem } from "../../../base/problem";
import type { ByteRange } from "../../stores/store";
import type { AggregationProgress } from "./plate-aggregate";
import type { TableService } from "./service";

export type TableMethod = Exclude<keyof TableService, "budget">;
export type RequestOf<K extends TableMethod> = Parameters<TableService[K]>[0];
export type AnswerOf<K extends TableMethod> = Awaited<ReturnType<TableService[K]>>;

/** Null is a cancellation. A numeric cause is an HTTP status, by which readers tell a refusal from a failure. */
export type Failure = (Problem & { cause?: number }) | null;

export interface StoreRead {
  store: number;
  key: string;
  /** A range, or the length of a suffix. */
  part?: ByteRange | number | undefined;
  optional: boolean | "guess";
}

export type ToWorker =
  | { type: "call"; id: number; method: TableMethod; request: object; store?: { id: number; location: string } }
  | { type: "cancel"; id: number }
  | { type: "budget"; bytes: number }
  | { type: "bytes"; id: number; bytes: Uint8Array | undefined }
  | { type: "failed"; id: number; failure: Failure };

export type FromWorker =
  | { type: "answer"; id: number; answer: unknown }
  | { type: "progress"; id: number; progress: AggregationProgress }
  | { type: "failed"; id: number; failure: Failure }
  | { type: "read"; id: number; read: StoreRead };

export function toFailure(error: unknown): Failure {
  if (isCancellation(error)) return null;
  const cause = error instanceof Error ? error.cause : undefined;
  return { ...toProblem(error, ""), ...(typeof cause === "number" && { cause }) };
}

export const fromFailure = (failure: Failure): Error =>
  failure ? new ProblemError(failure.code, failure.path, failure.message, failure) : cancellation();
