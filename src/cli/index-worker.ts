import { parentPort } from "node:worker_threads";
import { answerCalls } from "../base/worker-calls";
import { threadHandlers } from "./index/thread-calls";

parentPort!.on(
  "message",
  answerCalls((message) => parentPort!.postMessage(message), threadHandlers()),
);
