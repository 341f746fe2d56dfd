import { joinPath } from "../../../base/path";
import { type Problem, ProblemError } from "../../../base/problem";
import { absentChunk } from "../../../model/block";
import type { Dataset, Overview } from "../../../model/dataset";
import type { Chunk } from "../../../model/image";
import { decodeChunk } from "../../codecs/decode";
import { openNgff } from "../../formats/ngff/dataset";
import type { ChunkReader } from "../../formats/read-chunk";
import type { Store } from "../../stores/store";
import type { Finding } from "../report";
import type { Decode } from "./chunk-sampler";

/** What the viewer would overrule, going by the pixels. That takes the viewer's own code, which callers hand in. */
export type PixelReview = (
  dataset: Dataset,
  overview: Overview | undefined,
  readChunk: ChunkReader,
  signal: AbortSignal,
) => Promise<Problem[]>;

/** Opens the store as the viewer does, and gives what the viewer would overrule, in the store or in its overview. */
export async function overruledOnOpening(
  reviewPixels: PixelReview,
  store: Store,
  overview: Overview | undefined,
  signal = new AbortController().signal,
  decode: Decode = decodeChunk,
): Promise<Finding[]> {
  const readChunk: ChunkReader = async (reader, path, array, coords) => {
    const bytes = await reader.chunk(path, array, coords, signal);
    return bytes ? ((await decode(bytes, array.encoding)) as Chunk) : absentChunk(array);
  };
  try {
    const dataset = await openNgff(store, { signal });
    const problems = await reviewPixels(dataset, overview, readChunk, signal);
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
