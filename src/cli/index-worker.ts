import { parentPort, workerData } from "node:worker_threads";
import { answerCalls } from "../base/worker-calls";
import { performTasks } from "../data/overview/plate-source";
import { FileStore } from "../data/stores/file-store";
import { nodeStoreOf } from "../data/stores/node-source";
import type { ThreadSetup } from "./index/threads";
import { transportOf } from "./source-access";

const { access, folder, ...hints } = workerData as ThreadSetup;
const tasks = await performTasks(nodeStoreOf(access.source, transportOf(access)), new FileStore(folder), hints);
parentPort!.on(
  "message",
  answerCalls((message) => parentPort!.postMessage(message), tasks),
);
