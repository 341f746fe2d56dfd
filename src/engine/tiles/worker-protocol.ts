import type { Chunk, ChunkEncoding } from "../../model/image";
import type { Mapping } from "../../model/mapping";
import type { MosaicComparison, MosaicMatch } from "../../model/mosaic-match";
import type { Located, Lookup } from "../../model/reslice";
import type { Accumulator, Fold } from "./projection";

export interface WorkerCalls {
  decode: { input: { bytes: Uint8Array; encoding: ChunkEncoding }; output: Chunk };
  fold: { input: Fold; output: Accumulator };
  locate: { input: { lookup: Lookup; mapping?: KeptMapping }; output: Located };
  match: { input: MosaicComparison; output: MosaicMatch };
  /** Loads Zstandard, the one WebAssembly codec that is usual. */
  warm: { input: object; output: object };
}

/** A mapping can hold a large field, so a worker is sent it once and then only its number. */
export interface KeptMapping {
  number: number;
  value?: Mapping;
}

/** The buffers of a message's typed arrays, which are moved rather than copied. */
export function buffersIn(value: object): ArrayBuffer[] {
  return Object.entries(value).flatMap(([key, part]) => {
    if (ArrayBuffer.isView(part)) return [part.buffer as ArrayBuffer];
    return key === "soFar" && part ? buffersIn(part) : [];
  });
}
