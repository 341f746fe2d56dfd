// Runs jq once on a thread of its own, which is the only way to stop it.

import { lateModule } from "../../base/late-code";
import { hasCode, messageOf, ProblemError } from "../../base/problem";
import { type Caller, callerOfThread, startWorker } from "../../base/worker-calls";

export interface JqJob {
  input: object;
  program: string;
}

export interface JqOutput {
  stdout: string;
  stderr: string;
  exitCode: number;
}

export type JqCalls = { run: { input: JqJob; output: JqOutput } };

/** This and the library are source text, so that the built package needs no file to be found, even if bundled again. */
const NODE_WORKER = `(async () => {
  const { parentPort, workerData: { library } } = await import("node:worker_threads");
  const require = (await import("node:module")).createRequire(process.execPath);
  const module = { exports: {} };
  const scope = { module, exports: module.exports, require, __filename: process.execPath, __dirname: "." };
  (await import("node:vm")).compileFunction(library, Object.keys(scope))(...Object.values(scope));
  const jq = await module.exports.loadJq();
  const { id, input: { input, program } } = await new Promise((resolve) => parentPort.once("message", resolve));
  parentPort.postMessage({ id, progress: "ready" });
  try {
    parentPort.postMessage({ id, output: jq.raw(input, program, ["-c"]) });
  } catch (error) {
    parentPort.postMessage({ id, output: { stdout: "", stderr: String(error), exitCode: -1 } });
  }
})()`;

async function startInNode(): Promise<Caller<JqCalls>> {
  // Not imported, so that no bundler for browsers sees them.
  const { Worker } = process.getBuiltinModule("node:worker_threads");
  // The one build of it that is a single file, which the package's `exports` give only to `require`.
  const { default: library } = await import("../../../node_modules/jq-wasm/dist/inline.cjs?raw");
  return callerOfThread(new Worker(NODE_WORKER, { eval: true, workerData: { library } }));
}

const loadSpawner = lateModule(() => import("./spawn-jq-worker"));
const startInBrowser = async () => startWorker<JqCalls>("Its worker", (await loadSpawner()).spawnJqWorker);

/** Undefined if the program is still running after `limitMs`. */
export async function runJq(job: JqJob, limitMs: number, signal?: AbortSignal): Promise<JqOutput | undefined> {
  signal?.throwIfAborted();
  const overdue = new Error("jq ran past its time limit.");
  let timer: ReturnType<typeof setTimeout> | undefined;
  let worker: Caller<JqCalls> | undefined;
  const onProgress = () => {
    timer = setTimeout(() => worker?.stop(overdue), limitMs);
  };
  try {
    worker = await (import.meta.env.SSR ? startInNode() : startInBrowser());
    return await worker.call("run", job, { signal, onProgress });
  } catch (cause) {
    if (cause === overdue) return undefined;
    signal?.throwIfAborted();
    if (hasCode(cause, "policy_blocked")) throw cause;
    const why = cause instanceof ProblemError ? `. ${cause.message}` : ` (${messageOf(cause)}). Retry.`;
    throw new ProblemError("translation_unavailable", "", `jq could not be started${why}`, { cause });
  } finally {
    clearTimeout(timer);
    worker?.stop();
  }
}
