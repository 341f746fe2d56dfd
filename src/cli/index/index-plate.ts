import { randomUUID } from "node:crypto";
import { stat } from "node:fs/promises";
import { forEachLimited } from "../../base/concurrency";
import { joinPath } from "../../base/path";
import type { Report } from "../../base/problem";
import { readChunk } from "../../data/formats/read-chunk";
import type { OverviewIndex } from "../../data/overview/format";
import { openPlateSource, type PlateCopy } from "../../data/overview/plate-source";
import type { Coverage } from "../../data/overview/source-record";
import { OverviewWriter } from "../../data/overview/writer";
import { FileStore } from "../../data/stores/file-store";
import { markUnfilledLevels, sampleSource } from "../../engine/opening/off-screen";
import { chunksWithPieces, type MosaicPlan, planMosaic } from "../../engine/overview/mosaic-plan";
import type { Pyramid } from "../../engine/scene/pyramid";
import { spread } from "../../engine/scene/well-group";
import { layOutPlate, type PlateLayout } from "../../engine/scene/whole-plate";
import { carry, mapRect } from "../../model/geometry";
import { FailedReads } from "../failed-reads";
import type { SourceAccess } from "../source-access";
import { storeOfAccess } from "./places";
import { PlateThreads, type Progress } from "./plate-threads";
import { stampOf, writeRecord } from "./seal";
import type { Threads } from "./threads";

const PROBED_FIELDS = 8;

export interface IndexOptions {
  access: SourceAccess;
  folder: string;
  coverage: Coverage;
  threads: Threads;
  signal: AbortSignal;
  progress: Progress;
  warn(message: string): void;
}

/** Writes a plate's overview into `folder`, which has just been made. Gives the number of fields in it. */
export async function indexPlate(options: IndexOptions): Promise<number> {
  const { access, folder, coverage, signal } = options;
  const begun = (await stat(folder)).mtime;
  const reads = new FailedReads();
  let toldOfRefusals = false;
  const report: Report = ({ code, message }) => {
    if (!reads.first && !(code === "chunks_denied" && toldOfRefusals)) options.warn(message);
    toldOfRefusals ||= code === "chunks_denied";
  };
  const source = await openPlateSource(storeOfAccess(access, { onFailure: reads.onFailure }), report, signal);
  const { root } = source;
  if (root.kind !== "plate")
    throw new Error(`${access.source} is not a plate (it is of kind "${root.kind}"). Only plates need an overview.`);
  const setup = { id: randomUUID(), access, folder, ...source.hints };
  const threads = new PlateThreads(options.threads, setup, options.progress);
  const wells = root.plate.wells.map(({ path }) => ({ well: path }));
  const { packed, dataset } = await source.copy((add) =>
    threads.each("Reading wells", "crawl", wells, (documents) => {
      for (const [key, document] of documents) add(key, document);
    }),
  );
  const layout = await layOutPlate(dataset, root.plate, report, (task) => task(signal));
  await setAsideUnfilledLevels([...layout.fields.values()].flat(), signal);
  if (reads.first) throw reads.first;
  const { count, ...levels } = await writeOverview(layout, packed, threads, options);
  await writeRecord(folder, { ...levels, coverage, plate: dataset, fields: layout.fields, begun, signal });
  if (reads.first) throw reads.first;
  // Some hosts answer 404 once a sign-in has lapsed, which reads as chunks that were never written.
  if (!(await source.isStillThere())) throw new Error(`${access.source} has vanished while it was being read.`);
  return count;
}

const sourceOfSamples = (signal: AbortSignal) =>
  sampleSource(
    (task) => task(signal),
    (...chunk) => readChunk(...chunk, signal),
  );

/** A mosaic of levels that were never filled would be black. A conversion that stopped early spoils the last fields. */
async function setAsideUnfilledLevels(fields: Pyramid[], signal: AbortSignal): Promise<void> {
  const source = sourceOfSamples(signal);
  if (await markUnfilledLevels(source, spread(fields, PROBED_FIELDS)))
    await forEachLimited(fields, PROBED_FIELDS, async (field) => void (await markUnfilledLevels(source, [field])));
}

function chooseAcquisitions(all: number[], wanted: number[] | undefined): (number | undefined)[] {
  const unknown = wanted?.find((id) => !all.includes(id));
  if (unknown !== undefined)
    throw new Error(
      `The plate has no fields in acquisition ${unknown}; it has ${all.join(", ") || "no acquisitions"}.`,
    );
  return all.length === 0 ? [undefined] : all.filter((id) => wanted?.includes(id) ?? true);
}

async function writeOverview(layout: PlateLayout, copy: PlateCopy, threads: PlateThreads, options: IndexOptions) {
  const writer = new OverviewWriter(new FileStore(options.folder));
  const source = sourceOfSamples(options.signal);
  const mosaics: OverviewIndex["mosaics"] = [];
  const stitched = new Set<string>();
  const attempted = new Set<string>();
  let count = 0;
  for (const acquisition of chooseAcquisitions(layout.acquisitions, options.coverage.acquisitions)) {
    const plan = planMosaic(layout.placedFields(acquisition), layout.unit, options.coverage);
    if (!plan) continue;
    const path = await writer.addMosaic(plan, acquisition);
    const written = await stitch(
      plan,
      path,
      threads,
      acquisition === undefined ? "" : ` of acquisition ${acquisition}`,
    );
    await forEachLimited(plan.pieces, PROBED_FIELDS, async ({ well, path: level }) => {
      if (written.has(level) || plan.uncovered.has(well)) return;
      const field = layout.fields.get(well)?.find((own) => level.startsWith(`${own.path}/`));
      if (field && (await markUnfilledLevels(source, [field]))) plan.uncovered.set(well, `${level} was never filled`);
    });
    for (const [well, why] of plan.uncovered)
      options.warn(`Well ${well} is left out, and will be read field by field: ${why.replace(/\.$/, "")}.`);
    mosaics.push({ acquisition, path, starts: plan.starts, uncovered: [...plan.uncovered.keys()].sort() });
    for (const { well, path: level } of plan.pieces) {
      attempted.add(level);
      if (plan.uncovered.has(well)) continue;
      stitched.add(level);
      count++;
    }
  }
  if (count === 0) throw new Error("No field of the plate could be read.");
  await writer.finish(copy, layout, mosaics, (index) => stampOf(options.folder, index));
  return { count, stitched, attempted };
}

/** Gives the paths of the levels in which any data was found. */
async function stitch(plan: MosaicPlan, path: string, threads: PlateThreads, label: string): Promise<Set<string>> {
  const written = new Set<string>();
  let chunksDenied = false;
  for (const [level, { array, path: name }] of plan.levels.entries()) {
    const chunks = chunksWithPieces(plan, level);
    const common = { path: joinPath(path, name), array };
    if (level === 0) {
      const tasks = plan.planeGroups.flatMap((planes) => chunks.map((chunk) => ({ ...common, ...chunk, planes })));
      await threads.each(`Stitching fields${label}`, "stitch", tasks, (result) => {
        for (const [well, { message }] of result.faults) plan.uncovered.set(well, message);
        for (const piece of result.written) written.add(piece);
        chunksDenied ||= result.chunksDenied === true;
      });
      // A host that refuses absent files too cannot be told from one that withholds all pixels.
      if (chunksDenied && written.size === 0)
        throw new Error("The server refused the chunks, so the overview would be black. Check that you may read them.");
      continue;
    }
    const toFiner = carry([0, 0], [0, 0], 2 ** (1 - level));
    const tasks = chunks.flatMap(({ row, column, pieces }) => {
      const rects = pieces.map(({ rect }) => mapRect(toFiner, rect));
      return plan.planeGroups.map((planes) => ({
        ...common,
        row,
        column,
        planes,
        rects,
        finerPath: joinPath(path, String(level - 1)),
      }));
    });
    await threads.each(`Level ${level}${label}`, "halve", tasks);
  }
  return written;
}
