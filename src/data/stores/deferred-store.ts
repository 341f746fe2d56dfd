import { cached } from "../../base/cache";
import type { Store } from "./store";

/** A store whose code loads, and which opens, on first use. An opening that fails is tried again by the next read. */
export function deferredStore(location: string, name: string, open: () => Promise<Store>): Store {
  const opened = cached(open);
  return {
    location,
    name,
    get: async (key, options) => (await opened()).get(key, options),
    getRange: async (key, range, options) => (await opened()).getRange(key, range, options),
    getSuffix: async (key, length, options) => (await opened()).getSuffix(key, length, options),
    list: async (path) => (await (await opened()).list?.(path)) ?? [],
    listFiles: async () => (await (await opened()).listFiles?.()) ?? [],
    innerStores: async () => (await (await opened()).innerStores?.()) ?? [],
    innerSheets: async () => (await (await opened()).innerSheets?.()) ?? [],
    exists: async () => (await (await opened()).exists?.()) ?? true,
  };
}
