import type { Chunk, ChunkEncoding } from "../model/image";
import type { Accumulator, Fold } from "./projection";

export interface WorkerCalls {
  decode: { input: { bytes: Uint8Array; encoding: ChunkEncoding }; output: Chunk };
  fold: { input: Fold; output: Accumulator };
  warm: { input: { codec: string }; output: object };
}

export type WorkerRequest = {
  [K in keyof WorkerCalls]: { id: number; call: K; input: WorkerCalls[K]["input"] };
}[keyof WorkerCalls];
export type WorkerAnswer = { id: number; output: object } | { id: number; error: string };

/** The buffers of a message's typed arrays, which are moved rather than copied. */
export function buffersIn(value: object): ArrayBuffer[] {
  return Object.entries(value).flatMap(([key, part]) => {
    if (ArrayBuffer.isView(part)) return [part.buffer as ArrayBuffer];
    return key === "soFar" && part ? buffersIn(part) : [];
  });
}
