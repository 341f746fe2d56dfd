// Runs jq once on a thread of its own, which is the only way to stop it.
import { explainWorkerFailure, lateModule } from "../../base/late-code";
import { messageOf, ProblemError } from "../../base/problem";

export interface JqJob {
  input: object;
  program: string;
}

export interface JqOutput {
  stdout: string;
  stderr: string;
  exitCode: number;
}

type Hear = (message: "ready" | JqOutput) => void;
type Start = (job: JqJob, hear: Hear, fail: (error: unknown) => void) => Promise<{ terminate(): unknown }>;

/** This and the library are source text, so that the built package needs no file to be found, even if bundled again. */
const NODE_WORKER = `(async () => {
  const { parentPort, workerData: { library, input, program } } = await import("node:worker_threads");
  const require = (await import("node:module")).createRequire(process.execPath);
  const module = { exports: {} };
  const scope = { module, exports: module.exports, require, __filename: process.execPath, __dirname: "." };
  (await import("node:vm")).compileFunction(library, Object.keys(scope))(...Object.values(scope));
  const jq = await module.exports.loadJq();
  parentPort.postMessage("ready");
  try {
    parentPort.postMessage(jq.raw(input, program, ["-c"]));
  } catch (error) {
    parentPort.postMessage({ stdout: "", stderr: String(error), exitCode: -1 });
  }
})()`;

const inNode: Start = async (job, hear, fail) => {
  // Not imported, so that no bundler for browsers sees them.
  const { Worker } = process.getBuiltinModule("node:worker_threads");
  // The one build of it that is a single file, which the package's `exports` give only to `require`.
  const { default: library } = await import("../../../node_modules/jq-wasm/dist/inline.cjs?raw");
  return new Worker(NODE_WORKER, { eval: true, workerData: { library, ...job } }).on("message", hear).on("error", fail);
};

const loadSpawner = lateModule(() => import("./spawn-jq-worker"));

const inBrowser: Start = async (job, hear, fail) => {
  const { spawnJqWorker } = await loadSpawner();
  const explain = (failure: unknown) => explainWorkerFailure("Its worker", failure, spawnJqWorker);
  const worker = await spawnJqWorker().catch(async (error) => Promise.reject(await explain(error)));
  worker.onmessage = ({ data }) =>
    data.failure ? fail(new ProblemError(data.failure.code, "", data.failure.message)) : hear(data);
  worker.onerror = (event) => explain(event).then(fail);
  worker.postMessage(job);
  return worker;
};

/** Undefined if the program is still running after `limitMs`. */
export async function runJq(job: JqJob, limitMs: number, signal?: AbortSignal): Promise<JqOutput | undefined> {
  signal?.throwIfAborted();
  let timer: ReturnType<typeof setTimeout> | undefined;
  let starting: ReturnType<Start> | undefined;
  const done = new AbortController();
  try {
    return await new Promise((resolve, reject) => {
      const fail = (cause: unknown) => {
        const worded = cause instanceof ProblemError;
        if (worded && cause.code === "policy_blocked") return reject(cause);
        const message = `jq could not be started${worded ? `. ${cause.message}` : ` (${messageOf(cause)}). Retry.`}`;
        reject(new ProblemError("translation_unavailable", "", message, { cause }));
      };
      const hear: Hear = (message) => {
        if (message === "ready") timer = setTimeout(() => resolve(undefined), limitMs);
        else resolve(message);
      };
      signal?.addEventListener("abort", () => reject(signal.reason), { signal: done.signal });
      starting = (import.meta.env.SSR ? inNode : inBrowser)(job, hear, fail);
      starting.catch(fail);
    });
  } finally {
    clearTimeout(timer);
    done.abort();
    (await starting?.catch(() => undefined))?.terminate();
  }
}
