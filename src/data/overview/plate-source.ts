// The plate that an overview is made from.
import type { JsonObject } from "../../base/json";
import type { Report } from "../../base/problem";
import type { Dataset } from "../../model/dataset";
import { NgffDataset, openNgff } from "../formats/ngff/dataset";
import { NgffReader } from "../formats/ngff/reader";
import { StoredDocuments } from "../formats/zarr/documents";
import { detectHierarchy, Hierarchy, type ZarrVersion } from "../formats/zarr/hierarchy";
import { openRecognising } from "../stores/recognise";
import type { Store, WritableStore } from "../stores/store";
import { crawlWell } from "./crawl";
import type { OverviewIndex } from "./format";
import { halveChunk } from "./halve";
import { DocumentPacker, unpackDocuments } from "./packed-documents";
import { stitchChunk } from "./stitch";
import type { Tasks } from "./tasks";

/** What a thread needs to read the plate without opening it again. */
export interface PlateHints {
  /** The source is not what its address suggests, which each thread has to find out for itself. */
  recognised: boolean;
  zarrVersion: ZarrVersion;
}

export type PlateCopy = Pick<OverviewIndex, "zarrVersion" | "plate">;

export async function openPlateSource(store: Store, report: Report, signal: AbortSignal) {
  const dataset = await openRecognising(store, { store: (found) => openNgff(found, { report, signal }), signal });
  const { root, hierarchy } = dataset;
  const zarrVersion = hierarchy.version;
  const rootKey = zarrVersion === 2 ? ".zattrs" : "zarr.json";
  return {
    root,
    hints: { recognised: dataset.store !== store, zarrVersion } satisfies PlateHints,
    /** Packs the documents that `crawl` finds, and gives them also as a dataset that reads without requests. */
    async copy(
      crawl: (add: (key: string, document: JsonObject) => void) => Promise<void>,
    ): Promise<{ packed: PlateCopy; dataset: Dataset }> {
      const packer = new DocumentPacker();
      const { consolidated_metadata: _, ...rootDocument } = (await hierarchy.documents.read(rootKey))!;
      packer.add(rootKey, rootDocument);
      await crawl((key, document) => packer.add(key, document));
      const plate = packer.finish();
      const copy = new NgffDataset(dataset.store, new Hierarchy(unpackDocuments(plate), zarrVersion), root, { report });
      copy.stagePositions = () => dataset.stagePositions();
      return { packed: { zarrVersion, plate }, dataset: copy };
    },
    isStillThere: async () => (await dataset.store.get(rootKey)) !== undefined,
  };
}

/** One thread's way to do each task, reading `given` and writing the overview in `out`. */
export async function performTasks(given: Store, out: Store & WritableStore, { recognised, zarrVersion }: PlateHints) {
  const store = recognised ? (await openRecognising(given, { store: (found) => openNgff(found) })).store : given;
  // What the root's documents get for an answer shows what a refusal of any other file means.
  if (store.web) await detectHierarchy(store, new StoredDocuments(store));
  let chunksDenied = false;
  const report: Report = ({ code }) => {
    chunksDenied ||= code === "chunks_denied";
  };
  const plate = new NgffReader(store, new Hierarchy(new StoredDocuments(store), zarrVersion), report);
  const mosaics = new NgffReader(out, new Hierarchy(new StoredDocuments(out), 3), report);
  return {
    crawl: ({ well }: Tasks["crawl"]["input"]) => crawlWell(store, zarrVersion, well),
    halve: (task: Tasks["halve"]["input"]) => halveChunk(mosaics, out, task),
    stitch: async (task: Tasks["stitch"]["input"]) => ({ ...(await stitchChunk(plate, out, task)), chunksDenied }),
  };
}
