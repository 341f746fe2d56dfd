import { forEachLimited } from "../../base/concurrency";
import type { Schedule } from "../../base/job";
import type { JsonObject } from "../../base/json";
import { joinPath } from "../../base/path";
import type { Report } from "../../base/problem";
import { gzip } from "../../data/codecs/deflate";
import { NgffDataset, openNgff } from "../../data/formats/ngff/dataset";
import { writeOmero } from "../../data/formats/ngff/omero";
import { readChunk } from "../../data/formats/read-chunk";
import { Hierarchy } from "../../data/formats/zarr/hierarchy";
import { INDEX_FILE, OVERVIEW_KEY, OVERVIEW_VERSION, type OverviewIndex } from "../../data/overview/format";
import { DocumentPacker, Interner, unpackDocuments } from "../../data/overview/packed-documents";
import { FileStore } from "../../data/stores/file-store";
import { nodeStoreOf } from "../../data/stores/node-source";
import { openRecognising } from "../../data/stores/recognise";
import { multiscalesBlock, omeGroup } from "../../data/write/ome-metadata";
import { arrayDocument, writeDocument } from "../../data/write/zarr-array";
import { markUnfilledLevels, sampleSource } from "../../engine/opening/off-screen";
import { SceneContext } from "../../engine/scene/context";
import { PlateScene } from "../../engine/scene/plate-scene";
import { spread } from "../../engine/scene/well-group";
import { carry, grow, mapRect } from "../../model/geometry";
import { TOP_VIEW } from "../../model/plane-request";
import { DEFAULT_PLATE_OPTIONS, type PlateInfo } from "../../model/plate";
import type { Footprint } from "../../model/well-layout";
import { FailedReads } from "../failed-reads";
import { type SourceAccess, transportOf } from "../source-access";
import { say } from "../terminal";
import { chunksWithPieces, type Limits, type MosaicPlan, planMosaic } from "./mosaic-plan";
import { Threads } from "./threads";

const PROBED_FIELDS = 8;

export interface IndexOptions extends Limits {
  access: SourceAccess;
  folder: string;
  acquisitions: number[] | undefined;
  jobs: number;
  signal: AbortSignal;
}

/** Writes a plate's overview into `folder`, and gives the number of fields in it. */
export async function indexPlate(options: IndexOptions): Promise<number> {
  const { access, folder, signal } = options;
  const reads = new FailedReads();
  let toldOfRefusals = false;
  const report: Report = ({ code, message }) => {
    if (!reads.first && !(code === "chunks_denied" && toldOfRefusals)) say(`Warning: ${message}`);
    toldOfRefusals ||= code === "chunks_denied";
  };
  const store = nodeStoreOf(access.source, { ...transportOf(access), onFailure: reads.onFailure });
  const dataset = await openRecognising(store, { store: (found) => openNgff(found, { report, signal }), signal });
  const { root, hierarchy } = dataset;
  if (root.kind !== "plate")
    throw new Error(`${access.source} is not a plate (it is of kind "${root.kind}"). Only plates need an overview.`);
  const recognised = dataset.store !== store;
  const threads = new Threads(options.jobs, { access, recognised, folder, zarrVersion: hierarchy.version }, signal);
  try {
    const packer = new DocumentPacker();
    const rootKey = hierarchy.version === 2 ? ".zattrs" : "zarr.json";
    const { consolidated_metadata: _, ...rootDocument } = (await hierarchy.documents.read(rootKey))!;
    packer.add(rootKey, rootDocument);
    await threads.each(
      "Reading wells",
      "crawl",
      root.plate.wells.map(({ path }) => ({ well: path })),
      (documents) => {
        for (const [key, document] of documents) packer.add(key, document);
      },
    );
    const packed = packer.finish();
    const copy = new NgffDataset(dataset.store, new Hierarchy(unpackDocuments(packed), hierarchy.version), root, {
      report,
    });
    copy.stagePositions = () => dataset.stagePositions();
    const scene = await layOut(new SceneContext("", copy, { report, onSceneChange() {} }), root.plate, signal);
    if (reads.first) throw reads.first;
    const fields = await writeOverview(scene, { zarrVersion: hierarchy.version, plate: packed }, threads, options);
    if (reads.first) throw reads.first;
    // Some hosts answer 404 once a sign-in has lapsed, which reads as chunks that were never written.
    if (!(await dataset.store.get(rootKey))) throw new Error(`${access.source} has vanished while it was being read.`);
    return fields;
  } finally {
    await threads.stop();
  }
}

const sourceOfSamples = (signal: AbortSignal) =>
  sampleSource(
    (task) => task(signal),
    (...chunk) => readChunk(...chunk, signal),
  );

/** By the viewer's own code, so that the mosaic lies exactly where the fields will. */
async function layOut(context: SceneContext, plate: PlateInfo, signal: AbortSignal): Promise<PlateScene> {
  const schedule: Schedule = (task) => task(signal);
  const scene = new PlateScene(context, plate, schedule);
  if (!(await scene.prepare(undefined))) throw new Error("No well of the plate has a field that can be read.");
  for (const well of scene.wells.values()) {
    well.dropPresumption();
    await well.measure(schedule, true);
    await well.resolve(schedule);
    for (const { pyramid } of well.fields())
      for (const level of pyramid.image.levels.keys()) await pyramid.readArray(level);
  }
  const fields = [...scene.wells.values()].flatMap((well) => well.fields().map(({ pyramid }) => pyramid));
  const source = sourceOfSamples(signal);
  // A mosaic of levels that were never filled would be black. A conversion that stopped early spoils the last fields.
  if (await markUnfilledLevels(source, spread(fields, PROBED_FIELDS)))
    await forEachLimited(fields, PROBED_FIELDS, async (field) => void (await markUnfilledLevels(source, [field])));
  scene.fixFrame();
  return scene;
}

function chooseAcquisitions(scene: PlateScene, wanted: number[] | undefined): (number | undefined)[] {
  const used = new Set(
    [...scene.wells.values()].flatMap(
      ({ footprints }) => footprints?.flatMap(({ acquisition }) => acquisition ?? []) ?? [],
    ),
  );
  const all = [...new Set([...scene.acquisitions(), ...used])].filter((id) => used.has(id));
  const unknown = wanted?.find((id) => !all.includes(id));
  if (unknown !== undefined)
    throw new Error(
      `The plate has no fields in acquisition ${unknown}; it has ${all.join(", ") || "no acquisitions"}.`,
    );
  return all.length === 0 ? [undefined] : all.filter((id) => wanted?.includes(id) ?? true);
}

async function writeOverview(
  scene: PlateScene,
  copy: Pick<OverviewIndex, "zarrVersion" | "plate">,
  threads: Threads,
  options: IndexOptions,
): Promise<number> {
  const [out, own, unit] = [new FileStore(options.folder), new DocumentPacker(), scene.context.unit?.name];
  const write = (path: string, document: JsonObject) => {
    own.add(joinPath(path, "zarr.json"), document);
    return writeDocument(out, path, document);
  };
  const source = sourceOfSamples(options.signal);
  const mosaics: OverviewIndex["mosaics"] = [];
  let [fields, rootBlock] = [0, undefined as JsonObject | undefined];
  for (const acquisition of chooseAcquisitions(scene, options.acquisitions)) {
    const request = { plane: TOP_VIEW, acquisition, options: DEFAULT_PLATE_OPTIONS };
    const plan = planMosaic(scene.select(request, grow(scene.bounds(request), 1), 0), unit, options);
    if (!plan) continue;
    // The first mosaic is the root, so that any OME-Zarr reader shows it.
    const path = rootBlock ? `acquisition-${acquisition}` : "";
    for (const level of plan.levels) await write(joinPath(path, level.path), arrayDocument(level.array));
    const written = await stitch(
      plan,
      path,
      threads,
      acquisition === undefined ? "" : ` of acquisition ${acquisition}`,
    );
    await forEachLimited(plan.pieces, PROBED_FIELDS, async ({ well, path: level }) => {
      if (written.has(level) || plan.uncovered.has(well)) return;
      const field = scene.wells
        .get(well)!
        .fields()
        .find(({ pyramid }) => level.startsWith(`${pyramid.path}/`));
      if (field && (await markUnfilledLevels(source, [field.pyramid])))
        plan.uncovered.set(well, `${level} was never filled`);
    });
    const block = { ...multiscalesBlock("plate overview", plan.axes, plan.levels, "mean"), ...omeroBlock(plan) };
    if (rootBlock) await write(path, omeGroup(block));
    rootBlock ??= block;
    for (const [well, why] of plan.uncovered)
      say(`Warning: Well ${well} is left out, and will be read field by field: ${why.replace(/\.$/, "")}.`);
    mosaics.push({ acquisition, path, starts: plan.starts, uncovered: [...plan.uncovered.keys()].sort() });
    fields += plan.pieces.filter(({ well }) => !plan.uncovered.has(well)).length;
  }
  if (!rootBlock || fields === 0) throw new Error("No field of the plate could be read.");

  const rootDocument = omeGroup(rootBlock, { [OVERVIEW_KEY]: { version: OVERVIEW_VERSION } });
  own.add("zarr.json", rootDocument);
  const layouts = new Interner<Footprint[]>();
  const wells = Object.fromEntries(
    [...scene.wells].map(([path, well]) => [path, layouts.indexOf(well.footprints ?? [])]),
  );
  const index: OverviewIndex = {
    ...copy,
    unit,
    own: own.finish(),
    layouts: layouts.values,
    wells,
    survey: scene.surveyedPaths,
    truePlaces: true,
    mosaics,
  };
  await out.set(INDEX_FILE, await gzip(new TextEncoder().encode(JSON.stringify(index))));
  // Last, so that a folder left by a killed process is no overview.
  await writeDocument(out, "", rootDocument);
  return fields;
}

/** The specification wants a colour and a window for every channel, or no block at all. */
function omeroBlock({ rendering, axes }: MosaicPlan): JsonObject {
  const channels = Object.values(rendering?.channels ?? {});
  const complete = channels.length > 0 && channels.every(({ color, window }) => color && window);
  return complete ? { omero: writeOmero({ ...rendering!, position: {} }, axes) } : {};
}

/** Gives the paths of the levels in which any data was found. */
async function stitch(plan: MosaicPlan, path: string, threads: Threads, label: string): Promise<Set<string>> {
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
