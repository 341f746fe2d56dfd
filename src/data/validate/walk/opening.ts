import type { Schedule } from "../../../base/job";
import { joinPath } from "../../../base/path";
import { ProblemError } from "../../../base/problem";
import { type ChunkReader, examineOpening, sampleSource } from "../../../engine/opening/off-screen";
import { reviewOverview } from "../../../engine/opening/overview-review";
import { absentChunk } from "../../../model/block";
import type { Overview } from "../../../model/dataset";
import type { Chunk } from "../../../model/image";
import { decodeChunk } from "../../codecs/decode";
import { openNgff } from "../../formats/ngff/dataset";
import type { Store } from "../../stores/store";
import type { Finding } from "../report";
import type { Decode } from "./chunk-sampler";

/** Opens the store as the viewer does, and gives what the viewer would overrule, in the store or in its overview. */
export async function overruledOnOpening(
  store: Store,
  overview: Overview | undefined,
  signal = new AbortController().signal,
  decode: Decode = decodeChunk,
): Promise<Finding[]> {
  const schedule: Schedule = async (task) => {
    signal.throwIfAborted();
    return task(signal);
  };
  const readChunk: ChunkReader = async (reader, path, array, coords) => {
    const bytes = await reader.chunk(path, array, coords, signal);
    return bytes ? ((await decode(bytes, array.encoding)) as Chunk) : absentChunk(array);
  };
  try {
    const dataset = await openNgff(store, { signal });
    const problems = await examineOpening(dataset, sampleSource(schedule, readChunk));
    if (overview) problems.push(...(await reviewOverview(dataset, overview, readChunk, signal)));
    return problems.map(({ code, path, message }) => ({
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
