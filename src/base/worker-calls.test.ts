import { Worker } from "node:worker_threads";
import { expect, onTestFinished, test, vi } from "vitest";
import { cancellation, ProblemError } from "./problem";
import { answerCalls, type CallContext, callerOfThread, startWorker, type WebWorker } from "./worker-calls";

type Calls = { run: { input: unknown; output: unknown } };

/** A worker on this thread, whose messages are cloned and transferred as a real one's are. */
function connect(run: (input: never, context: CallContext) => unknown) {
  const { port1, port2 } = new MessageChannel();
  const answer = answerCalls((message, transfer) => port2.postMessage(message, transfer), { run });
  port2.onmessage = ({ data }) => answer(data);
  const worker = Object.assign(port1, { terminate: vi.fn(() => port1.close()) }) as unknown as WebWorker;
  const caller = startWorker<Calls>("A helper", async () => worker);
  onTestFinished(() => caller.stop());
  return { caller, worker };
}

test("each call gets its own progress and answer, in whatever order they end", async () => {
  const { caller } = connect(async (wait: number, { onProgress }) => {
    onProgress(wait);
    await new Promise((resolve) => setTimeout(resolve, wait));
    return wait * 2;
  });
  const onProgress = vi.fn();
  const calls = [caller.call("run", 20, { onProgress }), caller.call("run", 1)];
  expect(caller.pending).toBe(2);
  expect(await Promise.all(calls)).toEqual([40, 2]);
  expect([onProgress.mock.calls, caller.pending]).toEqual([[[20]], 0]);
});

test("buffers are moved both ways", async () => {
  let received = new Uint8Array();
  const { caller } = connect((bytes: Uint8Array<ArrayBuffer>, { transfer }) => {
    received = bytes;
    transfer.push(bytes.buffer);
    return bytes;
  });
  const sent = Uint8Array.of(1, 2);
  expect(await caller.call("run", sent, { transfer: [sent.buffer] })).toEqual(Uint8Array.of(1, 2));
  expect([sent.length, received.length]).toEqual([0, 0]);
});

test.each([
  [
    new ProblemError("access_denied", "a/b", "No.", { location: "axes", cause: 403 }),
    { name: "ProblemError", code: "access_denied", path: "a/b", message: "No.", location: "axes", cause: 403 },
  ],
  [new RangeError("Too far."), { name: "Error", message: "Too far." }],
  [cancellation(), { name: "AbortError" }],
])("a failure arrives as what it was: %s", async (error, expected) => {
  await expect(connect(() => Promise.reject(error)).caller.call("run", 0)).rejects.toMatchObject(expected);
});

test("a cancelled call rejects at once, and its handler hears of it", async () => {
  const heard = vi.fn();
  const { caller } = connect((_, { signal, onProgress }) => {
    onProgress("started");
    return new Promise(() => signal.addEventListener("abort", heard));
  });
  const controller = new AbortController();
  const running = caller.call("run", 0, { signal: controller.signal, onProgress: () => controller.abort() });
  await expect(running).rejects.toMatchObject({ name: "AbortError" });
  await vi.waitFor(() => expect(heard).toHaveBeenCalled());
});

test("what cannot be sent fails only its own call", async () => {
  const { caller } = connect((wanted) => (wanted === "function" ? () => {} : wanted));
  await expect(caller.call("run", () => {})).rejects.toThrow(/cloned/);
  await expect(caller.call("run", "function")).rejects.toThrow(/cloned/);
  expect(await caller.call("run", 1)).toBe(1);
});

test("a worker that crashes is ended, and fails the calls that wait and those that follow", async () => {
  const { caller, worker } = connect((_, { onProgress }) => new Promise(() => onProgress("started")));
  const waiting = caller.call("run", 0, { onProgress: () => (worker.onerror as () => void)() });
  await expect(waiting).rejects.toMatchObject({ code: "worker_failed", message: expect.stringMatching(/^A helper /) });
  await expect(caller.call("run", 0)).rejects.toMatchObject({ code: "worker_failed" });
  expect(worker.terminate).toHaveBeenCalled();
});

test("a worker that cannot start fails its calls", async () => {
  const caller = startWorker<Calls>("A helper", () => Promise.reject(new Error("blocked")));
  await expect(caller.call("run", 0)).rejects.toMatchObject({ code: "worker_failed" });
});

test("a thread of Node's that throws fails its calls with that error", async () => {
  const caller = callerOfThread<Calls>(new Worker('throw new Error("No plate.")', { eval: true }));
  await expect(caller.call("run", 0)).rejects.toThrow("No plate.");
});
