import type { ByteRange } from "../../stores/store";
import type { WellService } from "./well-service";

export type TableMethod = Exclude<keyof WellService, "budget">;
export type RequestOf<K extends TableMethod> = Parameters<WellService[K]>[0];
export type AnswerOf<K extends TableMethod> = Awaited<ReturnType<WellService[K]>>;

export interface StoreRead {
  store: number;
  key: string;
  /** A range, or the length of a suffix. */
  part?: ByteRange | number | undefined;
  optional: boolean | "guess";
}

export interface TableCall {
  method: TableMethod;
  request: object;
  /** Stands for the request's store, which stays on the page. */
  store?: { id: number; location: string } | undefined;
  budget?: number | undefined;
}

export type WorkerCalls = { perform: { input: TableCall; output: unknown } };
export type PageCalls = { read: { input: StoreRead; output: Uint8Array | undefined } };
