// An address is first taken for what its ending suggests, which costs no request. If that fails, its contents decide.
import { ProblemError } from "../../base/problem";
import type { Store } from "./store";

export interface Opener<T> {
  /** `named` is the part of the address whose endings may still be taken as hints. */
  store(store: Store, named: string): Promise<T>;
  hdf5?(file: Store, inside: string): Promise<T | undefined>;
  /** Whether an ending in the address has made the first attempt look for a container rather than for Zarr. */
  hinted?: boolean;
  signal?: AbortSignal | undefined;
}

/** How opening fails where the address is something else than it was taken for. */
const MISTAKEN =
  /^(not_(found|zarr|ome_zarr|hdf5)|access_denied|cors_refused|(zip|metadata|references|bdv)_invalid|dataset_path_needed|limit_exceeded)$/;

export function mayBeMistaken(error: unknown): error is ProblemError {
  if (!(error instanceof ProblemError)) return false;
  return MISTAKEN.test(error.code) || (error.code === "http_error" && Number(error.cause) < 429);
}

/** Opens `store`, or else what is really at its address. Rejects with a `FolderError` if that is a folder. */
export async function openRecognising<T>(store: Store, opener: Opener<T>): Promise<T> {
  try {
    return await opener.store(store, store.location);
  } catch (error) {
    if (!(store.asFolder ?? store).web || !mayBeMistaken(error)) throw error;
    return (await import("./second-reading")).readByContents(store, opener, error);
  }
}
