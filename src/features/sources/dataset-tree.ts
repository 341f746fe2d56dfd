import { joinPath } from "../../base/path";
import { treeOfStore } from "../../data/formats/store-tree";
import type { OpenSource } from "../../engine/session/open-source";
import type { DatasetTree } from "../../model/tree";

/** What a source holds as stored, with the path of what is open. Undefined until the source has said what it is. */
export function treeOfSource({ container, store, opening }: OpenSource): DatasetTree | undefined {
  if (container || !store) return container?.tree;
  return treeOfStore(store, joinPath(opening.dataset ?? ""));
}
