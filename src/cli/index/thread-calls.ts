// What the indexer's threads do.
import { LoadCache } from "../../base/cache";
import { joinPath } from "../../base/path";
import type { Handlers } from "../../base/worker-calls";
import { readChunk } from "../../data/formats/read-chunk";
import { type PlateHints, performTasks } from "../../data/overview/plate-source";
import { outlineOf, type PlateOutline } from "../../data/overview/screen/index-writer";
import type { FilledChunk, MosaicKind } from "../../data/overview/screen/mosaic-writer";
import { type Thumbnail, thumbnailMaker } from "../../data/overview/screen/thumbnail";
import { openStoredOverview } from "../../data/overview/stored-overview";
import type { Tasks } from "../../data/overview/tasks";
import { FileStore } from "../../data/stores/file-store";
import { writeChunk } from "../../data/write/zarr-array";
import { kindOf, planThumbnail, thumbnailSize } from "../../engine/overview/thumbnail-plan";
import type { Point } from "../../model/geometry";
import type { RenderingDefinition } from "../../model/rendering";
import type { SourceAccess } from "../source-access";
import { type OverviewPlace, storeOfAccess, storeOfPlace } from "./places";
import { type Examination, examine, type Finding } from "./up-to-date";

/** Each plate of a screen is done before the next begins. */
export interface PlateSetup extends PlateHints {
  /** Another for each plate of the run. */
  id: string;
  access: SourceAccess;
  /** The overview being written. */
  folder: string;
}

/** What the screen's overview needs of a plate's, but for pixels. */
export interface PlateDescription {
  outline: PlateOutline;
  /** Of its thumbnails. */
  size: Point;
  mosaics: {
    acquisition: number | undefined;
    kind: MosaicKind;
    rendering: RenderingDefinition | undefined;
    uncovered: string[];
  }[];
}

export interface ThreadCalls {
  plate: { input: { setup: PlateSetup; task: keyof Tasks; input: unknown }; output: unknown };
  examine: { input: Examination; output: Finding };
  describe: { input: OverviewPlace; output: PlateDescription };
  thumbnails: { input: { place: OverviewPlace; mosaic: number; planes: number[][] }; output: Thumbnail[] };
  write: { input: FilledChunk & { folder: string }; output: undefined };
}

async function describe(place: OverviewPlace): Promise<PlateDescription> {
  const { overview, plate } = await openStoredOverview(storeOfPlace(place));
  const outline = await outlineOf(plate, overview.copy);
  const unreadable = plate.wells.filter((_, i) => outline.lists[i] === null).map(({ path }) => path);
  const mosaics = overview.mosaics.map(async (mosaic) => ({
    acquisition: mosaic.acquisition,
    kind: await kindOf(overview, mosaic),
    rendering: mosaic.image.renderings[0],
    uncovered: [...new Set([...mosaic.uncovered, ...unreadable])].sort(),
  }));
  return {
    outline,
    size: thumbnailSize(plate),
    mosaics: await Promise.all(mosaics),
  };
}

async function thumbnails({ place, mosaic: index, planes }: ThreadCalls["thumbnails"]["input"]): Promise<Thumbnail[]> {
  const { overview, plate } = await openStoredOverview(storeOfPlace(place));
  const mosaic = overview.mosaics[index]!;
  const { level, pieces } = planThumbnail(overview, plate, mosaic);
  const path = joinPath(mosaic.path, mosaic.image.levels[level]!.path);
  const array = mosaic.arrays[level]!;
  const make = thumbnailMaker(array, pieces, (coords) => readChunk(overview.reader, path, array, coords));
  const made: Thumbnail[] = [];
  for (const plane of planes) made.push(await make(plane));
  return made;
}

export function threadHandlers(): Handlers<ThreadCalls> {
  const plates = new LoadCache<Awaited<ReturnType<typeof performTasks>>>();
  return {
    async plate({ setup, task, input }) {
      plates.clear((id) => id !== setup.id);
      const tasks = await plates.get(setup.id, () =>
        performTasks(storeOfAccess(setup.access), new FileStore(setup.folder), setup),
      );
      return tasks[task](input as never);
    },
    examine,
    describe,
    thumbnails,
    async write({ folder, path, array, coords, data }) {
      await writeChunk(new FileStore(folder), path, array, coords, data);
      return undefined;
    },
  };
}
