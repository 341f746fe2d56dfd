import { objectOf } from "../../../base/json";
import { isCancellation, messageOf, ProblemError, type Report } from "../../../base/problem";
import type { ScreenEntry, ScreenOverview } from "../../../model/screen";
import { StoredDocuments } from "../../formats/zarr/documents";
import type { Store } from "../../stores/store";

export interface ScreenOverviewOptions {
  signal?: AbortSignal | undefined;
  /** Hears of entries that the overview lacks. */
  report?: Report | undefined;
  expectWebAssembly?: (() => void) | undefined;
}

/**
 * Undefined if no overview is in `store`. Rejects if the one that is there cannot be used.
 * The code that reads one loads only once it is found.
 */
export async function openScreenOverview(
  store: Store,
  entries: ScreenEntry[],
  options: ScreenOverviewOptions,
): Promise<ScreenOverview | undefined> {
  const { signal } = options;
  try {
    const root = await new StoredDocuments(store).read("zarr.json", { signal, optional: "guess" }).catch((error) => {
      // Hosts answer for an absent file in many ways, but none with half a document.
      if (isCancellation(error) || (error instanceof ProblemError && error.code === "metadata_invalid")) throw error;
      return undefined;
    });
    if (!root) return undefined;
    options.expectWebAssembly?.();
    return await (await import("./contents")).readScreenOverview(store, objectOf(root.attributes), entries, options);
  } catch (error) {
    if (isCancellation(error)) throw error;
    const message = `The screen's overview at ${store.location} is set aside: ${messageOf(error).replace(/\.$/, "")}. The plates are read one by one instead.`;
    throw new ProblemError("overview_unreadable", store.location, message, { cause: error });
  }
}
