// For callers that treat a screen apart from any other source.
import { hasCode, isCancellation } from "../../base/problem";
import { FolderError } from "../../model/folder";
import type { EntrySource, Screen } from "../../model/screen";
import type { Store } from "../stores/store";
import { nameOfStore, type SourceOptions } from "./format";
import { isListName } from "./list";
import { openSource } from "./open";
import { ScreenDataset } from "./screen/dataset";
import { TooManyEntries } from "./screen/list-lines";

export interface OpenedScreen {
  screen: Screen;
  /** The list, and those that it names. None for a folder. */
  lists: EntrySource[];
}

/** Undefined for any other source, also one that does not open. Rejects for a list or screen that is refused. */
export async function screenAt(store: Store, options: SourceOptions = {}): Promise<ScreenDataset | undefined> {
  const dataset = await openSource(store, options).catch((error) => {
    const isOfList = isListName(nameOfStore(store)) && !hasCode(error, "metadata_invalid", "not_ome_zarr");
    const isTooLarge =
      error instanceof TooManyEntries || (error instanceof FolderError && hasCode(error, "limit_exceeded"));
    if (isOfList || isTooLarge || isCancellation(error)) throw error;
  });
  return dataset instanceof ScreenDataset ? dataset : undefined;
}

export async function openScreen(store: Store, options: SourceOptions = {}): Promise<OpenedScreen | undefined> {
  const dataset = await screenAt(store, options);
  return dataset && { screen: dataset.root.screen, lists: dataset.lists };
}
