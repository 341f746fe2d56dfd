import type { Source } from "../../data/stores/source";

export type Dropped = File | FileSystemEntry;

export const sourceOfDrop = (items: Dropped[]): Source => (items.length === 1 ? items[0]! : { files: items });

/** Hears of folders and files that are dropped on `element`. Returns how to stop. */
export function acceptDrops(element: HTMLElement, take: (items: Dropped[]) => void): () => void {
  const listening = new AbortController();
  const on = (type: "dragover" | "dragleave" | "drop", handle: (transfer: DataTransfer, event: DragEvent) => void) =>
    element.addEventListener(
      type,
      (event) => event.dataTransfer?.types.includes("Files") && handle(event.dataTransfer, event),
      { signal: listening.signal },
    );
  on("dragover", (_, event) => {
    event.preventDefault();
    element.dataset.dropping = "";
  });
  on("dragleave", () => delete element.dataset.dropping);
  on("drop", (transfer, event) => {
    event.preventDefault();
    delete element.dataset.dropping;
    // Only an entry can be a folder, and it must be taken before the event ends.
    const items = [...transfer.items].flatMap((item) =>
      item.webkitGetAsEntry()?.isDirectory ? item.webkitGetAsEntry()! : (item.getAsFile() ?? []),
    );
    if (items.length > 0) take(items);
  });
  return () => listening.abort();
}
