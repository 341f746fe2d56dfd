// The stores that the indexer reads, from descriptions that can be sent to a thread.
import { FileStore } from "../../data/stores/file-store";
import type { TransportOptions } from "../../data/stores/http-options";
import { nodeStoreOf } from "../../data/stores/node-source";
import type { Store } from "../../data/stores/store";
import { type SourceAccess, transportOf } from "../source-access";

/** A plate's overview: on this computer, or on the server that has the plate. */
export type OverviewPlace = { folder: string } | { beside: SourceAccess };

/** A bucket's plates share one, since each holds a channel to the keys open. */
const transports = new Map<string, TransportOptions>();

export function storeOfAccess(access: SourceAccess, options: TransportOptions = {}): Store {
  const key = JSON.stringify(access.bucket ?? null);
  const transport = transports.get(key) ?? transportOf(access);
  transports.set(key, transport);
  return nodeStoreOf(access.source, { ...transport, ...options });
}

export function storeOfPlace(place: OverviewPlace): Store {
  if ("folder" in place) return new FileStore(place.folder);
  const store = storeOfAccess(place.beside).beside?.(".overview");
  if (!store) throw new Error(`No overview can lie beside ${place.beside.source}.`);
  return store;
}
