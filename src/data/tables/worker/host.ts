import type { ReadOptions, Store } from "../../stores/store";
import type { CallOptions } from "./plate-aggregate";
import { type FromWorker, fromFailure, type StoreRead, type ToWorker, toFailure } from "./protocol";
import { TableService } from "./service";

/** Copies an answer's typed arrays to be handed over: the originals stay cached, and the page copies nothing. */
function detach(value: unknown, buffers: ArrayBuffer[]): unknown {
  if (ArrayBuffer.isView(value)) {
    const copy = (value as Uint8Array).slice();
    buffers.push(copy.buffer);
    return copy;
  }
  if (!value || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, detach(inner, buffers)]));
}

/** The worker's side of a `TableClient`. Returns the handler of its messages. */
export function hostTables(post: (message: FromWorker, transfer: ArrayBuffer[]) => void): (message: ToWorker) => void {
  const service = new TableService();
  const stores = new Map<number, Store>();
  const calls = new Map<number, AbortController>();
  const reads = new Map<number, { resolve(bytes: Uint8Array | undefined): void; reject(error: Error): void }>();
  let nextRead = 0;

  function proxy({ id: store, location }: { id: number; location: string }): Store {
    const read = (key: string, part: StoreRead["part"], { optional = false }: ReadOptions = {}) =>
      new Promise<Uint8Array | undefined>((resolve, reject) => {
        const id = nextRead++;
        reads.set(id, { resolve, reject });
        post({ type: "read", id, read: { store, key, part, optional } }, []);
      });
    const known = stores.get(store) ?? {
      location,
      get: (key, options) => read(key, undefined, options),
      getRange: read,
      getSuffix: read,
    };
    stores.set(store, known);
    return known;
  }

  async function call({ id, method, request, store }: ToWorker & { type: "call" }) {
    const controller = new AbortController();
    calls.set(id, controller);
    const options: CallOptions = {
      signal: controller.signal,
      onProgress: (progress) => post({ type: "progress", id, progress }, []),
    };
    try {
      const perform = service[method].bind(service) as (request: object, options: CallOptions) => Promise<unknown>;
      const buffers: ArrayBuffer[] = [];
      const answer = detach(await perform({ ...request, ...(store && { store: proxy(store) }) }, options), buffers);
      post({ type: "answer", id, answer }, buffers);
    } catch (error) {
      post({ type: "failed", id, failure: toFailure(error) }, []);
    } finally {
      calls.delete(id);
    }
  }

  return (message) => {
    if (message.type === "call") return void call(message);
    if (message.type === "budget") {
      service.budget = message.bytes;
      return;
    }
    if (message.type === "cancel") return calls.get(message.id)?.abort();
    const waiting = reads.get(message.id);
    reads.delete(message.id);
    if (message.type === "bytes") waiting?.resolve(message.bytes);
    else waiting?.reject(fromFailure(message.failure));
  };
}
