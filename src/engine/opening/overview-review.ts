// The comparison of an overview with its fields, for the validator, which has no view and no workers.

import { ByteCache } from "../../base/byte-cache";
import { forEachLimited } from "../../base/concurrency";
import type { Problem } from "../../base/problem";
import type { ChunkReader } from "../../data/formats/read-chunk";
import type { Dataset, Overview } from "../../model/dataset";
import type { Chunk } from "../../model/image";
import { matchMosaic } from "../../model/mosaic-match";
import { spread } from "../scene/well-group";
import { fieldsToCompare } from "../scene/whole-plate";
import { chunkBytes, chunkId } from "../tiles/chunk-loader";
import { type ComparisonSource, compareField } from "../tiles/overview-comparison";

const CACHE_BYTES = 128 * 2 ** 20;
const PARALLEL_FIELDS = 8;
const FIELDS_AT_FULL_SIZE = 4;

/** What the viewer would report on visiting one field of every well, and on zooming all the way into a few. */
export async function reviewOverview(
  dataset: Dataset,
  overview: Overview,
  readChunk: ChunkReader,
  signal: AbortSignal,
): Promise<Problem[]> {
  const problems: Problem[] = [];
  const mosaics = await fieldsToCompare(
    dataset,
    overview,
    (problem) => problems.push(problem),
    (task) => task(signal),
  );
  const chunks = new ByteCache<Promise<Chunk>>(CACHE_BYTES);
  const source: ComparisonSource = {
    signal,
    chunk(level, coords) {
      const id = chunkId(level, coords);
      const chunk = chunks.get(id) ?? readChunk(level.pyramid.reader, level.path, level.array, coords);
      chunks.set(id, chunk, chunkBytes(level.array));
      return chunk;
    },
    // The finest level shows the most, and each of its chunks serves many wells.
    isAtHand: () => true,
    match: async (comparison) => matchMosaic(comparison),
  };
  for (const fields of mosaics) {
    const compare = (chosen: typeof fields, level: "stitched" | "finest") =>
      forEachLimited(chosen, PARALLEL_FIELDS, async (openField) => {
        const field = await openField();
        // A chunk that cannot be read is among the other findings.
        if (field) await compareField(source, field, level).catch(() => signal.throwIfAborted());
      });
    await compare(fields, "stitched");
    await compare(spread(fields, FIELDS_AT_FULL_SIZE), "finest");
  }
  return problems.filter(({ code }) => code === "overview_stale" || code === "levels_differ");
}
