import { decodeChunk } from "../../codecs/decode";
import { openNgff } from "../../formats/ngff/dataset";
import { absentChunk } from "../../model/block";
import type { Chunk } from "../../model/image";
import type { Schedule } from "../../model/job";
import { joinPath } from "../../model/path";
import { ProblemError } from "../../model/problem";
import { examineOpening, sampleSource } from "../../opening/off-screen";
import type { Store } from "../../stores/store";
import type { Finding } from "../report";
import type { Decode } from "./chunk-sampler";

/** Opens the store as the viewer does, and gives what the viewer would overrule. */
export async function overruledOnOpening(
  store: Store,
  signal = new AbortController().signal,
  decode: Decode = decodeChunk,
): Promise<Finding[]> {
  const schedule: Schedule = async (task) => {
    signal.throwIfAborted();
    return task(signal);
  };
  const source = sampleSource(schedule, async (reader, path, array, coords) => {
    const bytes = await reader.chunk(path, array, coords, signal);
    return bytes ? ((await decode(bytes, array.encoding)) as Chunk) : absentChunk(array);
  });
  try {
    const dataset = await openNgff(store, { signal });
    return (await examineOpening(dataset, source)).map(({ code, path, message }) => ({
      severity: "warning",
      code,
      path: joinPath(dataset.moved?.path ?? "", path),
      message: `In the viewer: ${message}`,
    }));
  } catch (error) {
    // Why a store does not open is among the other findings.
    if (error instanceof ProblemError) return [];
    throw error;
  }
}
