// The one place where the inspector reaches from an open source to its bytes.

import { pathWithin } from "../../base/path";
import { NgffDataset } from "../../data/formats/ngff/dataset";
import { StoredDocuments } from "../../data/formats/zarr/documents";
import { storeOf } from "../../data/stores/source";
import type { Store } from "../../data/stores/store";
import type { OpenSource } from "../../engine/session/open-source";

/** Where the reader went down from a root to its only image, that image's path; otherwise empty. */
export const shownPath = ({ dataset }: OpenSource) => (dataset?.moved?.direction === "down" ? dataset.moved.path : "");

export function storeOfSource(source: OpenSource): Store {
  const { dataset } = source;
  let store = dataset instanceof NgffDataset ? dataset.store : undefined;
  for (const _ of shownPath(source).match(/[^/]+/g) ?? []) store = store?.parent?.()?.store;
  return store ?? source.store ?? storeOf(source.name);
}

/** The Zarr documents that drawing has needed so far. */
export function loadedDocuments(source: OpenSource) {
  const hierarchy = source.dataset instanceof NgffDataset ? source.dataset.hierarchy : undefined;
  if (!(hierarchy?.documents instanceof StoredDocuments)) return undefined;
  const [{ loaded }, root] = [hierarchy.documents, shownPath(source)];
  return {
    format: hierarchy.version,
    count: loaded.size,
    read: (key: string) => loaded.get(pathWithin(root, key) ?? ""),
  };
}

/** Other formats can be looked at, but have no specification to be held to. */
export const isCheckable = ({ dataset }: OpenSource) => !dataset || dataset instanceof NgffDataset;
