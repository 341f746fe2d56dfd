import { answerCalls, Caller, type Message, type Post } from "../../../base/worker-calls";
import type { ReadOptions, Store } from "../../stores/store";
import type { CallOptions } from "./plate-aggregate";
import type { PageCalls, StoreRead, TableCall } from "./protocol";
import { WellService } from "./well-service";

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
export function hostTables(post: Post): (message: Message) => void {
  const service = new WellService();
  const page = new Caller<PageCalls>(post);
  const stores = new Map<number, Store>();

  function proxy({ id: store, location }: { id: number; location: string }): Store {
    const read = (key: string, part: StoreRead["part"], { optional = false }: ReadOptions = {}) =>
      page.call("read", { store, key, part, optional });
    const known = stores.get(store) ?? {
      location,
      get: (key, options) => read(key, undefined, options),
      getRange: read,
      getSuffix: read,
    };
    stores.set(store, known);
    return known;
  }

  const answer = answerCalls(post, {
    async perform({ method, request, store, budget }: TableCall, { transfer, ...options }) {
      if (budget !== undefined) service.budget = budget;
      const perform = service[method].bind(service) as (request: object, options: CallOptions) => Promise<unknown>;
      return detach(await perform({ ...request, ...(store && { store: proxy(store) }) }, options), transfer);
    },
  });
  return (message) => {
    page.receive(message);
    answer(message);
  };
}
