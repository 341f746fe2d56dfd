import { type JsonObject, objectOf } from "../../base/json";
import { isCancellation, messageOf, ProblemError } from "../../base/problem";
import type { Overview } from "../../model/dataset";
import type { NgffReader } from "../formats/ngff/reader";
import { StoredDocuments } from "../formats/zarr/documents";
import type { Store } from "../stores/store";

/**
 * Opens the overview in `store`. Unless the user `named` it, finding none is no fault.
 * Most plates have none, so the code that reads one loads only once it is found.
 */
export async function openOverview(
  store: Store,
  plate: NgffReader,
  named: boolean,
  { signal, expectWebAssembly }: { signal?: AbortSignal | undefined; expectWebAssembly?: () => void },
): Promise<Overview | undefined> {
  const reading = new StoredDocuments(store).read("zarr.json", { signal, optional: !named && "guess" });
  try {
    const root: JsonObject | undefined = await (named ? reading : reading.catch(() => undefined));
    if (!root && !named) return undefined;
    if (!root) throw new Error("nothing is there");
    expectWebAssembly?.();
    return await (await import("./contents")).readOverview(store, objectOf(root.attributes), plate, signal);
  } catch (error) {
    if (isCancellation(error) || (error instanceof ProblemError && error.code === "overview_stale")) throw error;
    const message = `The overview at ${store.location} is set aside: ${messageOf(error).replace(/\.$/, "")}. The fields are read instead.`;
    throw new ProblemError("overview_unreadable", store.location, message, { cause: error });
  }
}
