import { ProblemError } from "../../base/problem";
import type { Format } from "../formats/format";
import type { Store } from "./store";

export interface Opener<T> {
  /** `named` is the part of the address whose endings may still be taken as hints. */
  store(store: Store, named: string): Promise<T>;
  file?(format: Format, file: Store, inside: string): Promise<T | undefined>;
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
