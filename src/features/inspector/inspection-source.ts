import { pathWithin } from "../../base/path";
import { storeOf } from "../../data/stores/source";
import type { Store } from "../../data/stores/store";
import type { OpenSource } from "../../engine/session/open-source";

/** Where the reader went down from a root to its only image, that image's path; otherwise empty. */
export const shownPath = ({ dataset }: OpenSource) => (dataset?.moved?.direction === "down" ? dataset.moved.path : "");

export function storeOfSource(source: OpenSource): Store {
  let store: Store | undefined = source.dataset?.documents?.store;
  for (const _ of shownPath(source).match(/[^/]+/g) ?? []) store = store?.parent?.()?.store;
  return store ?? source.store ?? storeOf(source.name);
}

/** The documents that drawing has needed so far. */
export function loadedDocuments(source: OpenSource) {
  const documents = source.dataset?.documents;
  if (!documents) return undefined;
  const read = (key: string) => documents.loaded.get(pathWithin(shownPath(source), key) ?? "");
  return { format: documents.version, count: documents.loaded.size, read };
}

/** Other formats can be looked at, but have no specification to be held to. */
export const isCheckable = ({ dataset }: OpenSource) => !dataset || dataset.documents !== undefined;
