import { explainWorkerFailure } from "../../../base/late-code";
import { cancellation } from "../../../base/problem";
import { isPassingFailure } from "../../stores/absence";
import type { Store } from "../../stores/store";
import type { CallOptions } from "./plate-aggregate";
import {
  type AnswerOf,
  type FromWorker,
  fromFailure,
  type RequestOf,
  type StoreRead,
  type TableMethod,
  type ToWorker,
  toFailure,
} from "./protocol";
import { spawnTableWorker } from "./spawn-table-worker";

export type TableWorker = Pick<Worker, "postMessage" | "terminate" | "onmessage" | "onerror">;

interface Pending extends CallOptions {
  resolve(answer: never): void;
  reject(error: unknown): void;
}

/** Leaves some of a browser's six connections to a host for the picture. */
const READS_AT_ONCE = 4;

/** A `TableService` in a worker, which starts on the first call. Bytes are fetched here, through the caller's stores. */
export class TableClient {
  /** A read has failed through the host's fault or the worker's, so what the worker holds may be incomplete. */
  readFailed = false;
  readonly #spawn: () => Promise<TableWorker>;
  readonly #budget: (() => number) | undefined;
  readonly #readsAtOnce: number;
  readonly #stores: Store[] = [];
  readonly #pending = new Map<number, Pending>();
  readonly #waitingReads: { id: number; read: StoreRead }[] = [];
  readonly #life = new AbortController();
  #worker: Promise<TableWorker> | undefined;
  #reading = 0;
  #nextId = 0;

  constructor(options: { spawn?: () => Promise<TableWorker>; readsAtOnce?: number; budget?: () => number } = {}) {
    this.#budget = options.budget;
    this.#spawn = options.spawn ?? spawnTableWorker;
    this.#readsAtOnce = options.readsAtOnce ?? READS_AT_ONCE;
  }

  /** Calls a method of `TableService`. The answer's arrays are the caller's own. */
  async call<K extends TableMethod>(method: K, request: RequestOf<K>, options: CallOptions = {}): Promise<AnswerOf<K>> {
    const { signal } = options;
    this.#life.signal.throwIfAborted();
    signal?.throwIfAborted();
    const id = this.#nextId++;
    const cancel = () => {
      this.#pending.get(id)?.reject(cancellation());
      this.#post({ type: "cancel", id }).catch(() => {});
    };
    signal?.addEventListener("abort", cancel);
    const { store, ...rest } = request as { store?: Store };
    if (store && !this.#stores.includes(store)) this.#stores.push(store);
    const proxied = store && { store: { id: this.#stores.indexOf(store), location: store.location } };
    try {
      return await new Promise<AnswerOf<K>>((resolve, reject) => {
        this.#pending.set(id, { ...options, resolve, reject });
        if (this.#budget) this.#post({ type: "budget", bytes: this.#budget() }).catch(reject);
        this.#post({ type: "call", id, method, request: rest, ...proxied }).catch(reject);
      });
    } finally {
      this.#pending.delete(id);
      signal?.removeEventListener("abort", cancel);
    }
  }

  destroy(): void {
    this.#stop(cancellation());
  }

  /** For good: a new worker would not know the open tables, and would give their ids to others. */
  #stop(reason: Error): void {
    this.#life.abort(reason);
    this.#waitingReads.length = 0;
    this.#stores.length = 0;
    for (const { reject } of this.#pending.values()) reject(reason);
    this.#worker?.then(
      (worker) => worker.terminate(),
      () => {},
    );
  }

  async #post(message: ToWorker, transfer: ArrayBuffer[] = []): Promise<void> {
    if (this.#life.signal.aborted) return;
    this.#worker ??= this.#start();
    (await this.#worker).postMessage(message, transfer);
  }

  async #start(): Promise<TableWorker> {
    const crashed = async (failure: unknown) => {
      this.readFailed = true;
      this.#stop(await explainWorkerFailure("The table reader", failure, this.#spawn));
    };
    const worker = await this.#spawn().catch(async (error) => {
      await crashed(error);
      throw error;
    });
    worker.onerror = (event) => {
      worker.terminate();
      crashed(event);
    };
    worker.onmessage = ({ data }: MessageEvent<FromWorker>) => this.#receive(data);
    return worker;
  }

  #receive(message: FromWorker): void {
    if (message.type === "read") {
      this.#waitingReads.push(message);
      if (this.#reading < this.#readsAtOnce) void this.#drainReads();
      return;
    }
    if (message.type === "failed" && message.failure?.code === "script_unavailable") this.readFailed = true;
    const pending = this.#pending.get(message.id);
    if (message.type === "progress") pending?.onProgress?.(message.progress);
    else if (message.type === "answer") pending?.resolve(message.answer as never);
    else pending?.reject(fromFailure(message.failure));
  }

  async #drainReads(): Promise<void> {
    this.#reading++;
    for (let next = this.#waitingReads.shift(); next; next = this.#waitingReads.shift()) {
      const { id, read } = next;
      try {
        const found = await this.#read(read);
        // A view may share its buffer with a store's cache, and cloning it would clone all of that.
        const bytes = found && new Uint8Array(found);
        await this.#post({ type: "bytes", id, bytes }, bytes ? [bytes.buffer] : []);
      } catch (error) {
        if (isPassingFailure(error) && read.optional !== "guess") this.readFailed = true;
        await this.#post({ type: "failed", id, failure: toFailure(error) });
      }
    }
    this.#reading--;
  }

  #read({ store: id, key, part, optional }: StoreRead): Promise<Uint8Array | undefined> {
    const store = this.#stores[id]!;
    const options = { optional, signal: this.#life.signal };
    if (part === undefined) return store.get(key, options);
    return typeof part === "number" ? store.getSuffix(key, part, options) : store.getRange(key, part, options);
  }
}
