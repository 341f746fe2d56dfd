import type { ScreenEntry, ScreenOverview } from "../../../model/screen";
import type { Store } from "../../stores/store";

/** Undefined if no overview is in `store`. Rejects if the one that is there cannot be used. */
export async function openScreenOverview(
  _store: Store,
  _entries: ScreenEntry[],
  _options: { signal?: AbortSignal | undefined; expectWebAssembly?: (() => void) | undefined },
): Promise<ScreenOverview | undefined> {
  return undefined;
}
