import { explainWorkerFailure } from "../../base/late-code";
import { cancellation, ProblemError } from "../../base/problem";
import type { Mapping } from "../../model/mapping";
import { spawnWorker } from "./spawn-worker";
import { buffersIn, type WorkerAnswer, type WorkerCalls } from "./worker-protocol";

interface Member {
  worker: Promise<Worker>;
  /** The mappings that it has been sent, by their numbers there. */
  mappings: WeakMap<Mapping, number>;
  pending: Map<number, { resolve(output: never): void; reject(error: Error): void }>;
}

const MOST_WORKERS = 4;

let poolOfPage: WorkerPool | undefined;

/** The decode workers, which all viewers of a page share. */
export class WorkerPool {
  /** One core is left to the page and the network. */
  readonly #members: (Member | undefined)[] = Array.from({
    length: Math.min(MOST_WORKERS, Math.max(1, (navigator.hardwareConcurrency ?? 2) - 1)),
  });
  #warmed = false;
  #nextId = 0;
  #users = 0;
  #destroyed = false;

  /** To be followed by one `leave`. */
  static join(): WorkerPool {
    poolOfPage ??= new WorkerPool();
    poolOfPage.#users++;
    return poolOfPage;
  }

  /** Starts the workers ahead of their first call. */
  start(): void {
    for (const index of this.#members.keys()) this.#members[index] ??= this.#spawn(index);
  }

  /** Has each worker load the WebAssembly decoder ahead of its first chunk. */
  warm(): void {
    if (this.#warmed) return;
    this.#warmed = true;
    // A worker that cannot start is reported when a chunk needs it.
    for (const index of this.#members.keys()) this.#send(index, "warm", {}).catch(() => {});
  }

  /** The input's typed arrays are handed over, and unusable afterwards. */
  call<K extends keyof WorkerCalls>(
    call: K,
    input: WorkerCalls[K]["input"],
    mapping?: Mapping,
  ): Promise<WorkerCalls[K]["output"]> {
    const loads = this.#members.map((member) => member?.pending.size ?? 0);
    return this.#send(loads.indexOf(Math.min(...loads)), call, input, mapping);
  }

  leave(): void {
    if (--this.#users > 0) return;
    if (poolOfPage === this) poolOfPage = undefined;
    this.#destroyed = true;
    for (const index of this.#members.keys()) this.#retire(index, cancellation());
  }

  #send<T>(index: number, call: keyof WorkerCalls, input: object, value?: Mapping): Promise<T> {
    if (this.#destroyed) return Promise.reject(cancellation());
    this.#members[index] ??= this.#spawn(index);
    const { worker, pending, mappings } = this.#members[index];
    const id = this.#nextId++;
    const mapping = value && (mappings.has(value) ? { number: mappings.get(value)! } : { number: id, value });
    if (mapping) mappings.set(value, mapping.number);
    return new Promise<T>((resolve, reject) => {
      pending.set(id, { resolve, reject });
      const post = (ready: Worker) => ready.postMessage({ id, call, input, mapping }, buffersIn(input));
      // A worker that could not be made fails its calls once the reason is known.
      worker.then(post, () => {}).catch(reject);
    });
  }

  #spawn(index: number): Member {
    const member: Member = { worker: spawnWorker(), pending: new Map(), mappings: new WeakMap() };
    const crashed = async (failure: unknown) => {
      const reason = await explainWorkerFailure("A decoder", failure, spawnWorker);
      if (this.#members[index] === member) this.#retire(index, reason);
      else for (const { reject } of member.pending.values()) reject(reason);
    };
    member.worker.then((worker) => {
      worker.onerror = crashed;
      worker.onmessage = ({ data }: MessageEvent<WorkerAnswer>) => {
        const waiting = member.pending.get(data.id);
        member.pending.delete(data.id);
        if ("error" in data) {
          waiting?.reject(data.code ? new ProblemError(data.code, "", data.error) : new Error(data.error));
          // A browser may remember a failed import for as long as the worker lives, so a new one takes its place.
          if (data.code === "script_unavailable" && this.#members[index] === member) this.#members[index] = undefined;
        } else waiting?.resolve(data.output as never);
        if (this.#members[index] !== member && member.pending.size === 0) worker.terminate();
      };
    }, crashed);
    return member;
  }

  #retire(index: number, reason: Error): void {
    const member = this.#members[index];
    this.#members[index] = undefined;
    member?.worker.then(
      (worker) => worker.terminate(),
      () => {},
    );
    for (const { reject } of member?.pending.values() ?? []) reject(reason);
  }
}
