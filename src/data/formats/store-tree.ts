import { cached } from "../../base/cache";
import type { DatasetTree } from "../../model/tree";
import type { Store } from "../stores/store";
import { treeOf } from "./conventions/dataset";
import { openZarrContainer } from "./conventions/zarr-container";

/** The groups and arrays of a store that no other format has claimed. Nothing is read until it is listed. */
export function treeOfStore(store: Store, path: string): DatasetTree {
  const open = cached(async () => treeOf(await openZarrContainer(store, () => {}), ""));
  return { format: "zarr", path, list: async (at) => (await open()).list(at) };
}
