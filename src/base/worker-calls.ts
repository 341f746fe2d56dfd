// Calls between two threads. Either end may call the other.
import { explainWorkerFailure } from "./late-code";
import { cancellation, isCancellation, messageOf, ProblemError } from "./problem";

/** By name, what each call takes and gives. */
type Calls<Self> = Record<keyof Self, { input: unknown; output: unknown }>;

export interface CallOptions<Progress = never> {
  signal?: AbortSignal | undefined;
  onProgress?: ((progress: Progress) => void) | undefined;
  /** Buffers to move rather than copy. A handler adds those of its output. */
  transfer?: ArrayBuffer[];
}

export interface CallContext {
  signal: AbortSignal;
  onProgress(progress: unknown): void;
  transfer: ArrayBuffer[];
}

export type Handlers<Own extends Calls<Own>> = {
  [K in keyof Own]: (input: Own[K]["input"], context: CallContext) => Own[K]["output"] | Promise<Own[K]["output"]>;
};

/** Null is a cancellation. A numeric cause is an HTTP status, by which readers tell a refusal from a failure. */
type Failure = { message: string; code?: string; path?: string; location?: string; cause?: number } | null;

export type Message = { id: number } & (
  | { call: string; input: unknown }
  | { cancel: true }
  | { progress: unknown }
  | { output: unknown }
  | { failure: Failure }
);

export type Post = (message: Message, transfer: ArrayBuffer[]) => unknown;
type AnyHandlers = Record<string, (input: never, context: CallContext) => unknown>;

function toFailure(error: unknown): Failure {
  if (isCancellation(error)) return null;
  if (!(error instanceof ProblemError)) return { message: messageOf(error) };
  const { message, code, path, location, cause } = error;
  return { message, code, path, ...(location && { location }), ...(typeof cause === "number" && { cause }) };
}

function fromFailure(failure: Failure): Error {
  if (!failure) return cancellation();
  const { code, path = "", message } = failure;
  return code ? new ProblemError(code, path, message, failure) : new Error(message);
}

/** The answering end. Returns the listener for its messages. */
export function answerCalls(post: Post, handlers: AnyHandlers): (message: Message) => Promise<void> {
  const running = new Map<number, AbortController>();
  return async (message) => {
    const { id } = message;
    if ("cancel" in message) running.get(id)?.abort();
    if (!("call" in message)) return;
    const controller = new AbortController();
    running.set(id, controller);
    const context: CallContext = {
      signal: controller.signal,
      onProgress: (progress) => post({ id, progress }, []),
      transfer: [],
    };
    try {
      const output = await handlers[message.call]!(message.input as never, context);
      await post({ id, output }, context.transfer);
    } catch (error) {
      post({ id, failure: toFailure(error) }, []);
    } finally {
      running.delete(id);
    }
  };
}

/** The calling end. `end` frees what lies behind `post`. */
export class Caller<Remote extends Calls<Remote>> {
  /** Why it has stopped, which is for good. */
  stopped: { reason: unknown } | undefined;
  readonly #waiting = new Map<number, CallOptions & { resolve(output: never): void; reject(error: unknown): void }>();
  #nextId = 0;

  constructor(
    private readonly post: Post,
    private readonly end?: () => unknown,
  ) {}

  get pending(): number {
    return this.#waiting.size;
  }

  async call<K extends keyof Remote & string>(
    call: K,
    input: Remote[K]["input"],
    options: CallOptions = {},
  ): Promise<Remote[K]["output"]> {
    const { signal, transfer = [] } = options;
    if (this.stopped) throw this.stopped.reason;
    signal?.throwIfAborted();
    const id = this.#nextId++;
    const cancel = () => {
      this.#waiting.get(id)?.reject(signal?.reason);
      this.post({ id, cancel: true }, []);
    };
    signal?.addEventListener("abort", cancel);
    try {
      return await new Promise((resolve, reject) => {
        this.#waiting.set(id, { ...options, resolve, reject });
        Promise.resolve(this.post({ id, call, input }, transfer)).catch(reject);
      });
    } finally {
      this.#waiting.delete(id);
      signal?.removeEventListener("abort", cancel);
    }
  }

  receive(message: Message): void {
    const waiting = this.#waiting.get(message.id);
    if ("progress" in message) waiting?.onProgress?.(message.progress as never);
    if ("output" in message) waiting?.resolve(message.output as never);
    if ("failure" in message) waiting?.reject(fromFailure(message.failure));
  }

  /** Fails the calls that wait, and all that follow. */
  async stop(reason: unknown = cancellation()): Promise<void> {
    this.stopped ??= { reason };
    for (const { reject } of this.#waiting.values()) reject(this.stopped.reason);
    await this.end?.();
  }
}

export type WebWorker = Pick<Worker, "postMessage" | "terminate" | "onmessage" | "onerror">;

/**
 * Starts a browser's worker. One that crashes or cannot start stops with the reason, which begins with `name`.
 * `answer` makes the listener for the worker's own calls.
 */
export function startWorker<Remote extends Calls<Remote>>(
  name: string,
  spawn: () => Promise<WebWorker>,
  answer?: (post: Post) => (message: Message) => unknown,
): Caller<Remote> {
  const crashed = async (failure: unknown) => void caller.stop(await explainWorkerFailure(name, failure, spawn));
  const starting = spawn().then(
    (worker) => {
      worker.onerror = crashed;
      worker.onmessage = ({ data }) => {
        caller.receive(data);
        listener?.(data);
      };
      return worker;
    },
    (failure) => void crashed(failure),
  );
  const post: Post = async (message, transfer) => (await starting)?.postMessage(message, transfer);
  const listener = answer?.(post);
  const caller = new Caller<Remote>(post, async () => (await starting)?.terminate());
  return caller;
}

interface NodeThread {
  postMessage: Post;
  on(event: "message" | "error", listener: (value: unknown) => void): unknown;
  terminate(): unknown;
}

/** For a worker thread of Node's, which stops with the error that it throws. */
export function callerOfThread<Remote extends Calls<Remote>>(thread: NodeThread): Caller<Remote> {
  const caller = new Caller<Remote>(thread.postMessage.bind(thread), () => thread.terminate());
  thread.on("message", (message) => caller.receive(message as Message));
  thread.on("error", (error) => caller.stop(error));
  return caller;
}
