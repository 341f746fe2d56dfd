// Code that is fetched, compiled or started on first use can fail for reasons that say nothing about the data.
import { messageOf, ProblemError } from "./problem";
import { blamingPolicy, blockedByPolicy, blockedScript, type Violation } from "./security-policy";

const CODES = ["script_unavailable", "policy_blocked", "webassembly_unavailable", "worker_failed"];
const EMPTY_WEBASSEMBLY = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
/** A worker that a policy blocks fails at once. One that has not failed by then is taken to have started. */
const WORKER_START_MS = 1000;

/** Whether the viewer's own code could not run. */
export function isCodeFailure(error: unknown): error is ProblemError {
  return error instanceof ProblemError && CODES.includes(error.code);
}

/** Wraps an `import()`, so that its failure names its cause. A failure is not remembered. */
export function lateModule<T>(load: () => Promise<T>): () => Promise<T> {
  // Not `cached`, which would be a tenth of the decoder's script.
  let loading: Promise<T> | undefined;
  return () => {
    loading ??= blamingPolicy(load, blockedScript).catch((cause) => {
      loading = undefined;
      if (cause instanceof ProblemError) throw cause;
      const message = `A script of the viewer could not be loaded (${messageOf(cause)}). Check your connection and retry; if it stays so, reload the page.`;
      throw new ProblemError("script_unavailable", "", message, { cause });
    });
    return loading;
  };
}

/** `user` is what needs it, as in "Zstandard". */
export function requireWebAssembly(user: string): void {
  if (typeof WebAssembly === "undefined") {
    const message = `${user} needs WebAssembly, which is turned off in this browser, as it is in Lockdown Mode. Turn it on for this site.`;
    throw new ProblemError("webassembly_unavailable", "", message);
  }
  try {
    // WebKit compiles under any policy, and refuses only the instance.
    new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(EMPTY_WEBASSEMBLY)));
  } catch {
    throw blockedByPolicy(`WebAssembly, which ${user} needs`, "'wasm-unsafe-eval' in script-src");
  }
}

/** As `lateModule`, for one that compiles WebAssembly. */
export function lateWebAssembly<T>(user: string, load: () => Promise<T>): () => Promise<T> {
  return lateModule(async () => {
    requireWebAssembly(user);
    return load();
  });
}

function blockedWorker(violation: Violation): ProblemError | undefined {
  if (violation.effectiveDirective === "require-trusted-types-for")
    return blockedByPolicy("the viewer's workers", "them, by not requiring Trusted Types on this page");
  const inline = /^(blob|data)/.test(violation.blockedURI) && /^(worker|child)-src/.test(violation.effectiveDirective);
  return inline ? blockedByPolicy("the viewer's workers", "blob: in worker-src") : blockedScript(violation);
}

/**
 * Why a worker has failed. `failure` is its error event, or what starting it threw. One that never ran gives no reason,
 * so another is started while listening for the policy. `name` begins a sentence, as in "A decoder".
 */
export async function explainWorkerFailure(
  name: string,
  failure: unknown,
  spawn: () => Promise<Pick<Worker, "onerror" | "terminate">>,
): Promise<ProblemError> {
  const message = `${name} stopped, for lack of memory or because its script could not be loaded. Retry; if it stays so, reload the page.`;
  const stopped = new ProblemError("worker_failed", "", message);
  const hasRun = typeof ErrorEvent === "undefined" || failure instanceof ErrorEvent;
  if (hasRun) return stopped;
  const startAnother = async () => {
    const worker = await spawn();
    await new Promise((resolve, reject) => {
      worker.onerror = reject;
      setTimeout(resolve, WORKER_START_MS);
    }).finally(() => worker.terminate());
  };
  return blamingPolicy(startAnother, blockedWorker).then(
    () => stopped,
    (error) => (error instanceof ProblemError ? error : stopped),
  );
}
