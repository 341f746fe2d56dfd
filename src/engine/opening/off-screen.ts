// The checks of the opening picture, for the validator and the indexer, which have no view and no workers.

import { ByteCache } from "../../base/byte-cache";
import type { Schedule } from "../../base/job";
import type { Problem } from "../../base/problem";
import type { ChunkReader } from "../../data/formats/read-chunk";
import type { PixelReview } from "../../data/validate/walk/opening";
import type { Dataset } from "../../model/dataset";
import type { Chunk } from "../../model/image";
import { openScene } from "../scene/open-scene";
import type { Pyramid } from "../scene/pyramid";
import { chunkBytes, chunkId } from "../tiles/chunk-loader";
import type { SampleSource } from "../tiles/sampling";
import { addressOf, pixelsOfChunk } from "../tiles/tile-pixels";
import { unfilledLevelsOf } from "../tiles/unfilled-levels";
import { FirstPicture } from "./first-picture";
import { topView } from "./opening-plane";
import { reviewOverview } from "./overview-review";

const CACHE_BYTES = 128 * 2 ** 20;
/** What only the pixels can show. All else is found by the validator's own rules. */
const FOUND_IN_PIXELS = [
  "contrast_overruled",
  "plane_overruled",
  "windows_pooled",
  "greyscale_hides_channel",
  "level_unfilled",
];

export function sampleSource(schedule: Schedule, readChunk: ChunkReader): SampleSource {
  const chunks = new ByteCache<Promise<Chunk>>(CACHE_BYTES);
  return {
    schedule,
    async read(levelPlane, channel, rect) {
      if (levelPlane.pyramid.reslicing) throw new Error("A resliced image has no chunks of its own.");
      const { coords, within } = addressOf(levelPlane, channel, rect.x0, rect.y0);
      const id = chunkId(levelPlane, coords);
      const chunk =
        chunks.get(id) ??
        schedule(() => readChunk(levelPlane.pyramid.reader, levelPlane.path, levelPlane.array, coords));
      chunks.set(id, chunk, chunkBytes(levelPlane.array));
      return pixelsOfChunk(levelPlane, rect, await chunk, within);
    },
  };
}

/** Says whether any of the images has a level that was never filled, and stops it from being used. */
export async function markUnfilledLevels(source: SampleSource, images: Pyramid[], position = {}): Promise<boolean> {
  const found = images.map(async (pyramid) => {
    const levels = await unfilledLevelsOf(source, pyramid, topView(position));
    if (levels.length > 0) pyramid.markUnfilled(levels);
    return levels.length > 0;
  });
  return (await Promise.all(found)).includes(true);
}

/** What the viewer would overrule on opening a dataset, going by its pixels. */
async function examineOpening(dataset: Dataset, source: SampleSource): Promise<Problem[]> {
  const problems = new Map<string, Problem>();
  const report = (problem: Problem) => void problems.set(problem.code, problem);
  const scene = await openScene(dataset, { id: "", schedule: source.schedule, report, onSceneChange() {} });
  const [acquisition] = scene.acquisitions();
  const samples = await scene.samples(acquisition);
  const dtype = samples[0]?.dtype;
  if (!dtype) return [];
  const edits = () => ({ layer: {}, position: {} });
  const picture = new FirstPicture(scene, acquisition, samples, dtype, { source, report, onChange() {}, edits });
  await picture.settled();
  await picture.review();
  await markUnfilledLevels(source, samples, picture.plane.inImages);
  picture.close();
  return [...problems.values()].filter(({ code }) => FOUND_IN_PIXELS.includes(code));
}

export const reviewPixels: PixelReview = async (dataset, overview, readChunk, signal) => {
  const schedule: Schedule = async (task) => {
    signal.throwIfAborted();
    return task(signal);
  };
  const problems = await examineOpening(dataset, sampleSource(schedule, readChunk));
  return overview ? [...problems, ...(await reviewOverview(dataset, overview, readChunk, signal))] : problems;
};
