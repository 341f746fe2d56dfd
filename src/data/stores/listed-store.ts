import { cached } from "../../base/cache";
import { HttpStore } from "./http-store";
import type { Store } from "./store";
import { openWebFolder } from "./web-folder";

type Web = NonNullable<Store["web"]>;

/** A server's store that also lists its folders. That costs requests, so it is for groups that name no members. */
export function listedStore({ url, options }: Web, signal?: AbortSignal): Store {
  const list = cached(async (address: string) => {
    const folder = await openWebFolder(new URL(address), options, signal);
    while (folder && !folder.complete) await folder.listMore();
    return [...(folder?.folderNames ?? [])];
  });
  function withListing(store: HttpStore): HttpStore {
    const child = store.child.bind(store);
    const parent = store.parent.bind(store);
    return Object.assign(store, {
      list: (path: string) => list(store.urlOf(path)),
      child: (path: string) => withListing(child(path)),
      parent() {
        const up = parent();
        return up && { ...up, store: withListing(up.store) };
      },
    });
  }
  return withListing(new HttpStore(url, options));
}
