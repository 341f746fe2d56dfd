import { treeOf } from "../formats/container/dataset";
import { remembered } from "../formats/container/remembered";
import { openZarrContainer } from "../formats/container/zarr-container";
import { joinPath } from "../model/path";
import type { DatasetTree } from "../model/tree";
import type { OpenSource } from "./open-source";

/** What a source holds as stored, with the path of what is open. Undefined until the source has said what it is. */
export function treeOfSource({ container, store, opening }: OpenSource): DatasetTree | undefined {
  if (container || !store) return container?.tree;
  const zarr = remembered(async (_: string) => treeOf(await openZarrContainer(store, () => {}), ""));
  return { format: "zarr", path: joinPath(opening.dataset ?? ""), list: async (path) => (await zarr("")).list(path) };
}
