import { cached } from "../../base/cache";
import { joinPath } from "../../base/path";
import { treeOf } from "../../data/formats/conventions/dataset";
import { openZarrContainer } from "../../data/formats/conventions/zarr-container";
import type { OpenSource } from "../../engine/session/open-source";
import type { DatasetTree } from "../../model/tree";

/** What a source holds as stored, with the path of what is open. Undefined until the source has said what it is. */
export function treeOfSource({ container, store, opening }: OpenSource): DatasetTree | undefined {
  if (container || !store) return container?.tree;
  const zarr = cached(async (_: string) => treeOf(await openZarrContainer(store, () => {}), ""));
  return { format: "zarr", path: joinPath(opening.dataset ?? ""), list: async (path) => (await zarr("")).list(path) };
}
