// The comparison of an overview with its fields, for the validator, which has no view and no workers.
import { ByteCache } from "../../base/byte-cache";
import { forEachLimited } from "../../base/concurrency";
import type { Problem } from "../../base/problem";
import type { Dataset, Overview } from "../../model/dataset";
import type { Chunk } from "../../model/image";
import { matchMosaic } from "../../model/mosaic-match";
import { inAcquisition } from "../../model/plate";
import { SceneContext } from "../scene/context";
import { PlateScene } from "../scene/plate-scene";
import { spread } from "../scene/well-group";
import { chunkBytes, chunkId } from "../tiles/chunk-loader";
import { type ComparisonSource, compareField } from "../tiles/overview-comparison";
import type { ChunkReader } from "./off-screen";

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
  const context = new SceneContext("", dataset, { report: (problem) => problems.push(problem), onSceneChange() {} });
  const scene = new PlateScene(context, overview.plate, (task) => task(signal));
  await scene.prepare(overview);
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
  for (const { acquisition } of overview.mosaics) {
    const fields = [...scene.wells.values()].flatMap((well, i) => {
      const own = (well.footprints ?? []).filter((field) => inAcquisition(field, acquisition));
      return own.length > 0 ? { well, name: own[i % own.length]!.name } : [];
    });
    const compare = (chosen: typeof fields, level: "stitched" | "finest") =>
      forEachLimited(chosen, PARALLEL_FIELDS, async ({ well, name }) => {
        await well.recall();
        const field = well.pyramid(name);
        // A chunk that cannot be read is among the other findings.
        if (field) await compareField(source, field, level).catch(() => signal.throwIfAborted());
      });
    await compare(fields, "stitched");
    await compare(spread(fields, FIELDS_AT_FULL_SIZE), "finest");
  }
  return problems.filter(({ code }) => code === "overview_stale" || code === "levels_differ");
}
