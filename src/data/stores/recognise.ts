// An address is first taken for what its ending suggests, which costs no request. If that fails, its contents decide.
import { mayBeMistaken, type Opener } from "./opener";
import type { Store } from "./store";

/** Opens `store`, or else what is really at its address. Rejects with a `FolderError` if that is a folder. */
export async function openRecognising<T>(store: Store, opener: Opener<T>): Promise<T> {
  try {
    return await opener.store(store, store.location);
  } catch (error) {
    if (!(store.asFolder ?? store).web || !mayBeMistaken(error)) throw error;
    return (await import("./second-reading")).readByContents(store, opener, error);
  }
}
