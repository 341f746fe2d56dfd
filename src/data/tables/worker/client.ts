import { Gate } from "../../../base/gate";
import { cancellation, isCancellation, ProblemError, toProblem } from "../../../base/problem";
import { answerCalls, type CallContext, type Caller, startWorker, type WebWorker } from "../../../base/worker-calls";
import { isPassingFailure } from "../../stores/absence";
import type { Store } from "../../stores/store";
import type { CallOptions } from "./plate-aggregate";
import type { AnswerOf, RequestOf, StoreRead, TableMethod, WorkerCalls } from "./protocol";
import { spawnTableWorker } from "./spawn-table-worker";

export type TableWorker = WebWorker;

/** Leaves some of a browser's six connections to a host for the picture. */
const READS_AT_ONCE = 4;

/** A `TableService` in a worker, which starts on the first call. Bytes are fetched here, through the caller's stores. */
export class TableClient {
  readonly #spawn: () => Promise<TableWorker>;
  readonly #budget: (() => number) | undefined;
  readonly #reads: Gate;
  readonly #stores: Store[] = [];
  readonly #life = new AbortController();
  /** Never replaced: a new worker would not know the open tables, and would give their ids to others. */
  #worker: Caller<WorkerCalls> | undefined;
  #readFailed = false;

  constructor(options: { spawn?: () => Promise<TableWorker>; readsAtOnce?: number; budget?: () => number } = {}) {
    this.#budget = options.budget;
    this.#spawn = options.spawn ?? spawnTableWorker;
    this.#reads = new Gate(options.readsAtOnce ?? READS_AT_ONCE);
  }

  /** A read has failed through the host's fault or the worker's, so what the worker holds may be incomplete. */
  get readFailed(): boolean {
    return this.#readFailed || this.#worker?.stopped?.reason instanceof ProblemError;
  }

  /** Calls a method of `TableService`. The answer's arrays are the caller's own. */
  async call<K extends TableMethod>(method: K, request: RequestOf<K>, options: CallOptions = {}): Promise<AnswerOf<K>> {
    this.#life.signal.throwIfAborted();
    options.signal?.throwIfAborted();
    this.#worker ??= startWorker("The table reader", this.#spawn, (post) => answerCalls(post, { read: this.#read }));
    const { store, ...rest } = request as { store?: Store };
    if (store && !this.#stores.includes(store)) this.#stores.push(store);
    const proxy = store && { id: this.#stores.indexOf(store), location: store.location };
    const call = { method, request: rest, store: proxy, budget: this.#budget?.() };
    try {
      return (await this.#worker.call("perform", call, options)) as AnswerOf<K>;
    } catch (error) {
      if (options.signal?.aborted || isCancellation(error)) throw cancellation();
      const { code, message } = toProblem(error, "");
      this.#readFailed ||= code === "script_unavailable";
      throw error instanceof ProblemError ? error : new ProblemError(code, "", message);
    }
  }

  destroy(): void {
    this.#life.abort(cancellation());
    this.#stores.length = 0;
    this.#worker?.stop();
  }

  readonly #read = async (read: StoreRead, { transfer }: CallContext) => {
    try {
      const found = await this.#reads.run(() => this.#fetch(read));
      // A view may share its buffer with a store's cache, and cloning it would clone all of that.
      const bytes = found && new Uint8Array(found);
      if (bytes) transfer.push(bytes.buffer);
      return bytes;
    } catch (error) {
      if (isPassingFailure(error) && read.optional !== "guess") this.#readFailed = true;
      throw error;
    }
  };

  async #fetch({ store: id, key, part, optional }: StoreRead): Promise<Uint8Array | undefined> {
    if (this.#worker?.stopped) throw cancellation();
    const store = this.#stores[id]!;
    const options = { optional, signal: this.#life.signal };
    if (part === undefined) return store.get(key, options);
    return typeof part === "number" ? store.getSuffix(key, part, options) : store.getRange(key, part, options);
  }
}
