import { parentPort, workerData } from "node:worker_threads";
import { messageOf, type Report } from "../base/problem";
import { openNgff } from "../data/formats/ngff/dataset";
import { NgffReader } from "../data/formats/ngff/reader";
import { StoredDocuments } from "../data/formats/zarr/documents";
import { detectHierarchy, Hierarchy } from "../data/formats/zarr/hierarchy";
import { FileStore } from "../data/stores/file-store";
import { nodeStoreOf } from "../data/stores/node-source";
import { openRecognising } from "../data/stores/recognise";
import type { Store } from "../data/stores/store";
import { crawlWell } from "./index/crawl";
import { halveChunk } from "./index/halve";
import { stitchChunk } from "./index/stitch";
import type { Tasks, ThreadSetup } from "./index/tasks";
import { transportOf } from "./source-access";

type Message = { [K in keyof Tasks]: { id: number; task: K; input: Tasks[K]["input"] } }[keyof Tasks];

const { access, recognised, zarrVersion, folder } = workerData as ThreadSetup;
const given = nodeStoreOf(access.source, transportOf(access));
const plateStore = recognised ? (await openRecognising(given, { store: (found) => openNgff(found) })).store : given;
const out = new FileStore(folder);
let chunksDenied = false;
const report: Report = ({ code }) => {
  chunksDenied ||= code === "chunks_denied";
};
const readerOf = (store: Store, version: 2 | 3) =>
  new NgffReader(store, new Hierarchy(new StoredDocuments(store), version), report);
const [plate, mosaics] = [readerOf(plateStore, zarrVersion), readerOf(out, 3)];

// What the root's documents get for an answer shows what a refusal of any other file means.
const acquainted = plateStore.web && detectHierarchy(plateStore, new StoredDocuments(plateStore));
acquainted?.catch(() => {});

async function perform({ task, input }: Message) {
  await acquainted;
  if (task === "crawl") return crawlWell(plateStore, zarrVersion, input.well);
  if (task === "halve") return halveChunk(mosaics, out, input);
  return { ...(await stitchChunk(plate, out, input)), chunksDenied };
}

parentPort!.on("message", (message: Message) =>
  perform(message).then(
    (output) => parentPort!.postMessage({ id: message.id, output }),
    (error) => parentPort!.postMessage({ id: message.id, error: messageOf(error) }),
  ),
);
