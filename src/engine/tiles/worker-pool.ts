import { cancellation, hasCode } from "../../base/problem";
import { type Caller, startWorker } from "../../base/worker-calls";
import type { Mapping } from "../../model/mapping";
import { spawnWorker } from "./spawn-worker";
import { buffersIn, type WorkerCalls } from "./worker-protocol";

interface Member {
  worker: Caller<WorkerCalls>;
  /** The mappings that it has been sent, by their numbers there. */
  mappings: WeakMap<Mapping, number>;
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
  #nextMapping = 0;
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
    for (const index of this.#members.keys()) this.#member(index);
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
    const loads = this.#members.map((member) => member?.worker.pending ?? 0);
    return this.#send(loads.indexOf(Math.min(...loads)), call, input, mapping);
  }

  leave(): void {
    if (--this.#users > 0) return;
    if (poolOfPage === this) poolOfPage = undefined;
    this.#destroyed = true;
    for (const member of this.#members) member?.worker.stop();
  }

  async #send<K extends keyof WorkerCalls>(index: number, call: K, input: WorkerCalls[K]["input"], value?: Mapping) {
    if (this.#destroyed) throw cancellation();
    const member = this.#member(index);
    const { worker, mappings } = member;
    const known = value && mappings.get(value);
    const mapping = value && (known === undefined ? { number: this.#nextMapping++, value } : { number: known });
    if (mapping) mappings.set(value, mapping.number);
    try {
      return await worker.call(call, mapping ? { ...input, mapping } : input, { transfer: buffersIn(input) });
    } catch (error) {
      // A browser may remember a failed import for as long as the worker lives, so a new one takes its place.
      if (hasCode(error, "script_unavailable") && this.#members[index] === member) this.#members[index] = undefined;
      throw error;
    } finally {
      if (this.#members[index] !== member && worker.pending === 0) worker.stop();
    }
  }

  #member(index: number): Member {
    if (this.#members[index]?.worker.stopped) this.#members[index] = undefined;
    this.#members[index] ??= { worker: startWorker("A decoder", spawnWorker), mappings: new WeakMap() };
    return this.#members[index];
  }
}
