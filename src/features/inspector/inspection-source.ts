import { pathWithin } from "../../base/path";
import { storeOf } from "../../data/stores/source";
import type { Store } from "../../data/stores/store";
import type { OpenSource } from "../../engine/session/open-source";

/** Where the reader went down from a root to its only image, that image's path; otherwise empty. */
export const shownPath = ({ dataset }: Pick<OpenSource, "dataset">) =>
  dataset?.moved?.direction === "down" ? dataset.moved.path : "";

export function storeOfSource(source: OpenSource): Store {
  let store: Store | undefined = source.dataset?.documents?.store;
  for (const _ of shownPath(source).match(/[^/]+/g) ?? []) store = store?.parent?.()?.store;
  return store ?? source.store ?? storeOf(source.name);
}

/** The documents that drawing has needed so far: of the source, or of each entry of a screen that has been opened. */
export function loadedDocuments({ dataset }: OpenSource) {
  const screen = dataset?.root.kind === "screen" ? dataset.root.screen : undefined;
  const stores = screen?.entries.map(({ name }) => ({ name, opened: screen.opened(name) })) ?? [
    { name: "", opened: dataset },
  ];
  return stores.flatMap(({ name, opened }) => {
    const documents = opened?.documents;
    if (!documents) return [];
    const root = shownPath({ dataset: opened });
    const read = (key: string) => documents.loaded.get(pathWithin(root, key) ?? "");
    return [{ name, root, format: documents.version, count: documents.loaded.size, read }];
  });
}

/** Other formats can be looked at, but have no specification to be held to. */
export const isCheckable = ({ dataset }: OpenSource) =>
  !dataset || dataset.documents !== undefined || dataset.root.kind === "screen";
