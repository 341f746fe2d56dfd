// Makes a screen's overview from those of its plates.
import { randomUUID } from "node:crypto";
import { rename } from "node:fs/promises";
import { join } from "node:path";
import { LoadCache } from "../../base/cache";
import { forEachLimited } from "../../base/concurrency";
import { messageOf } from "../../base/problem";
import { Interner } from "../../data/overview/packed-documents";
import { type EarlierThumbnails, openEarlierThumbnails } from "../../data/overview/screen/earlier-thumbnails";
import type { ScreenIndex } from "../../data/overview/screen/format";
import { type PlateOutline, ScreenIndexWriter } from "../../data/overview/screen/index-writer";
import {
  chunkCount,
  documentsOf,
  type FilledChunk,
  mosaicImageOf,
  PlanePainter,
} from "../../data/overview/screen/mosaic-writer";
import { placeOfSlot, SLOT } from "../../data/overview/screen/slots";
import type { Thumbnail } from "../../data/overview/screen/thumbnail";
import { digestOf } from "../../data/overview/source-record";
import type { MosaicImage } from "../../data/overview/writer";
import { FileStore } from "../../data/stores/file-store";
import { writeDocument } from "../../data/write/zarr-array";
import { indicesBetween } from "../../model/block";
import type { ScreenEntry } from "../../model/screen";
import { inWorkFolder } from "./destination";
import type { OverviewPlace } from "./places";
import type { Progress } from "./plate-threads";
import { commitScreen, mosaicName } from "./screen-destination";
import { filesIn } from "./seal";
import type { PlateDescription } from "./thread-calls";
import type { Threads } from "./threads";

/** Each holds some 5 million pixels while it is painted, and each batch opens every plate's overview again. */
const PLANES_AT_ONCE = 8;
const CACHED_THUMBNAIL_BYTES = 128 * 2 ** 20;

export interface IndexedPlate {
  entry: ScreenEntry;
  place: OverviewPlace;
  stamp: string;
  kept: string | undefined;
}

export interface Joining {
  out: string;
  plates: IndexedPlate[];
  /** The addresses of entries that are no plates. */
  others: string[];
  force: boolean;
  threads: Threads;
  signal: AbortSignal;
  progress: Progress;
  fail(entries: ScreenEntry[], error: unknown): void;
}

interface DescribedPlate extends IndexedPlate, PlateDescription {
  /** Equal for overviews with the same contents. */
  identity: string;
  /** For each of its mosaics. */
  thumbnails: ScreenIndex["plates"][number]["thumbnails"];
  failed: boolean;
}

/** One acquisition of a plate. */
interface Slot {
  plate: DescribedPlate;
  mosaic: number;
}

function unreadable({ entry, place }: IndexedPlate, error: unknown, { fail }: Joining): void {
  const where = "folder" in place ? place.folder : `${place.beside.source}.overview`;
  fail([entry], new Error(`${where} cannot be read; --force makes another. ${messageOf(error)}`));
}

async function describeAll(joining: Joining): Promise<DescribedPlate[]> {
  const { plates, threads } = joining;
  const descriptions = new LoadCache<PlateDescription>();
  const outlines = new Interner<PlateOutline>();
  const described: DescribedPlate[][] = [];
  const advance = joining.progress("Reading the plates' overviews", plates.length);
  await forEachLimited(plates, threads.capacity, async (plate, i) => {
    const identity = plate.stamp || randomUUID();
    try {
      const description = await descriptions.get(identity, async () => {
        const own = await threads.call("describe", plate.place);
        return { ...own, outline: outlines.values[outlines.indexOf(own.outline)]! };
      });
      described[i] = [{ ...plate, ...description, identity, thumbnails: [], failed: false }];
    } catch (error) {
      unreadable(plate, error, joining);
    }
    advance();
  });
  return described.flat();
}

function slotsByKind(plates: DescribedPlate[]): Slot[][] {
  const kinds = new Map<string, Slot[]>();
  for (const plate of plates) {
    for (const [mosaic, { kind }] of plate.mosaics.entries()) {
      const key = JSON.stringify(kind);
      if (!kinds.get(key)?.push({ plate, mosaic })) kinds.set(key, [{ plate, mosaic }]);
    }
  }
  // A view shows one acquisition, so its thumbnails should share chunks.
  return [...kinds.values()].map((slots) => slots.sort((a, b) => a.mosaic - b.mosaic));
}

/** Says what the mosaic holds, so that one that is there already need not be made, and no cache serves an old chunk. */
async function nameOf(image: MosaicImage, slots: Slot[]): Promise<string> {
  const contents = slots.map(({ plate, mosaic }) => (plate.failed ? null : [plate.identity, mosaic]));
  return mosaicName(await digestOf(JSON.stringify([documentsOf(image), contents])));
}

async function paint(
  folder: string,
  image: MosaicImage,
  slots: Slot[],
  earlier: EarlierThumbnails | undefined,
  joining: Joining,
) {
  const { threads, signal } = joining;
  const sizes = image.levels[0]!.array.shape.slice(0, -2);
  const allPlanes = indicesBetween(
    sizes.map(() => 0),
    sizes,
  );
  const advance = joining.progress("Joining the plates", slots.length * Math.ceil(allPlanes.length / PLANES_AT_ONCE));
  const write = (chunks: FilledChunk[]) =>
    forEachLimited(chunks, threads.capacity, (chunk) => threads.call("write", { ...chunk, folder }));

  for (let first = 0; first < allPlanes.length; first += PLANES_AT_ONCE) {
    const planes = allPlanes.slice(first, first + PLANES_AT_ONCE);
    const painters = planes.map((plane) => new PlanePainter(image, plane));
    const made = new LoadCache<Thumbnail[]>({
      bytes: CACHED_THUMBNAIL_BYTES,
      sizeOf: (thumbnails) => thumbnails.flat().reduce((sum, level) => sum + level.byteLength, 0),
    });
    const thumbnailsOf = ({ plate: { identity, stamp, place, mosaics }, mosaic }: Slot) =>
      made.get(
        `${identity} ${mosaic}`,
        async () =>
          (await earlier?.(stamp, mosaics[mosaic]!.acquisition, planes)) ??
          threads.call("thumbnails", { place, mosaic, planes }),
      );
    const step = 2 * threads.capacity;
    for (let from = 0; from < slots.length; from += step) {
      const batch = slots.slice(from, from + step);
      const results = await Promise.allSettled(batch.map(thumbnailsOf));
      signal.throwIfAborted();
      const filled = results.flatMap((result, i) => {
        const { plate } = batch[i]!;
        if (result.status === "rejected" && !plate.failed) unreadable(plate, result.reason, joining);
        plate.failed ||= result.status === "rejected";
        advance();
        const thumbnails = result.status === "fulfilled" ? result.value : [];
        return painters.flatMap((painter, p) => painter.paint(from + i, thumbnails[p]));
      });
      await write(filled);
    }
    await write(painters.flatMap((painter) => painter.finish()));
  }
  for (const [path, document] of documentsOf(image)) await writeDocument(new FileStore(folder), path, document);
}

/** Undefined if no plate's overview could be read. */
export async function joinScreen(joining: Joining): Promise<"written" | "unchanged" | undefined> {
  const { out, force, signal } = joining;
  const plates = await describeAll(joining);
  const earlier = force ? undefined : await openEarlierThumbnails(new FileStore(out));
  return inWorkFolder(out, async (partial) => {
    const writer = new ScreenIndexWriter();
    const needed = new Set<string>();
    for (const slots of slotsByKind(plates)) {
      const { kind, rendering } = slots[0]!.plate.mosaics[slots[0]!.mosaic]!;
      const image = mosaicImageOf(kind, slots.length, rendering);
      const documents = documentsOf(image);
      let path = await nameOf(image, slots);
      const files = await filesIn(join(out, path)).catch(() => []);
      if (force || files.length < documents.length + chunkCount(image, slots.length)) {
        await paint(join(partial, "painting"), image, slots, earlier, joining);
        // A plate may have dropped out meanwhile.
        path = await nameOf(image, slots);
        await rename(join(partial, "painting"), join(partial, path));
      }
      needed.add(path);
      const number = writer.addMosaic({ path, starts: kind.starts }, documents);
      for (const [slot, { plate, mosaic }] of slots.entries()) {
        const [column, row] = placeOfSlot(slot);
        const { acquisition, uncovered } = plate.mosaics[mosaic]!;
        plate.thumbnails[mosaic] = {
          mosaic: number,
          acquisition,
          rect: [column * SLOT[0], row * SLOT[1], ...plate.size],
          uncovered,
        };
      }
    }
    const sound = plates.filter(({ failed }) => !failed);
    if (sound.length === 0) return undefined;
    for (const { entry, stamp, kept, thumbnails, outline } of sound)
      writer.addPlate({ address: entry.address, stamp, overview: kept, thumbnails }, outline);
    await writer.finish(new FileStore(partial), joining.others);
    signal.throwIfAborted();
    return (await commitScreen(partial, out, needed)) ? "written" : "unchanged";
  });
}
