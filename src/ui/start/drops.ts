import type { Source } from "../../data/stores/source";
import { areSheets } from "./sheet-files";

/** Opens folders and files that are dropped on `element`. Tables go onto what is open, unless it `opensSheets`. Returns how to stop. */
export function acceptDrops(element: HTMLElement, open: (source: Source) => void, opensSheets = false): () => void {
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
  on("drop", async (transfer, event) => {
    event.preventDefault();
    delete element.dataset.dropping;
    // Only an entry can be a folder, and it must be taken before the event ends.
    const items = [...transfer.items].flatMap((item) =>
      item.webkitGetAsEntry()?.isDirectory ? item.webkitGetAsEntry()! : (item.getAsFile() ?? []),
    );
    if (items.length > 0 && (opensSheets || !(await areSheets(items))))
      open(items.length === 1 ? items[0]! : { files: items });
  });
  return () => listening.abort();
}
