import { delay } from "../../model/concurrency";
import { type JsonObject, objectOf } from "../../model/json";
import { joinPath } from "../../model/path";
import { ProblemError } from "../../model/problem";
import type { ReadOptions, Store } from "../../stores/store";
import type { Documents } from "./documents";

export type ZarrVersion = 2 | 3;

/** The nodes of a Zarr hierarchy whose version is known, so that each costs one request. */
export class Hierarchy {
  readonly documents: Documents;
  readonly version: ZarrVersion;

  constructor(documents: Documents, version: ZarrVersion) {
    this.documents = documents;
    this.version = version;
  }

  async attributes(path: string, options?: ReadOptions): Promise<JsonObject | undefined> {
    if (this.version === 2) return this.documents.read(joinPath(path, ".zattrs"), options);
    const node = await this.documents.read(joinPath(path, "zarr.json"), options);
    return node && objectOf(node.attributes);
  }

  /** An array's own metadata; undefined if the node is absent or a group. */
  async array(path: string, options?: ReadOptions): Promise<JsonObject | undefined> {
    const node = await this.documents.read(joinPath(path, this.version === 2 ? ".zarray" : "zarr.json"), options);
    return node?.node_type === "group" ? undefined : node;
  }
}

const PROBE_DELAYS_MS = [150, 500];
const TRANSIENT = ["network_error", "http_error"];

/** Finds the version of the store's root, asking for both spellings at once. */
export async function detectHierarchy(store: Store, documents: Documents, signal?: AbortSignal): Promise<Hierarchy> {
  // Servers answer for absent files with 403, a web page or a 404 without CORS, so one failed probe proves nothing.
  const probe = async (keys: string[]) => {
    const results = await Promise.allSettled(keys.map((key) => documents.read(key, { signal, optional: true })));
    signal?.throwIfAborted();
    const found = keys[results.findIndex((result) => result.status === "fulfilled" && result.value)];
    return { found, errors: results.flatMap((result) => (result.status === "rejected" ? [result.reason] : [])) };
  };
  const has = (errors: unknown[], codes: string[]) =>
    errors.some((error) => error instanceof ProblemError && codes.includes(error.code));

  let first = await probe(["zarr.json", ".zattrs"]);
  for (const pause of PROBE_DELAYS_MS) {
    if (first.found || !has(first.errors, TRANSIENT)) break;
    await delay(pause, signal);
    first = await probe(["zarr.json", ".zattrs"]);
  }
  if (first.found) return new Hierarchy(documents, first.found === "zarr.json" ? 3 : 2);
  if (!has(first.errors, ["metadata_invalid", "limit_exceeded"]) && (await probe([".zarray", ".zgroup"])).found) {
    return new Hierarchy(documents, 2);
  }
  if (has(first.errors, ["network_error"]) && store.explainFailure) throw await store.explainFailure();
  throw first.errors[0] ?? (await nothingThere(store));
}

async function nothingThere(store: Store): Promise<ProblemError> {
  const { location } = store;
  const advice = "Give the address of the folder that holds zarr.json or .zattrs; its name usually ends in .zarr.";
  if (await store.exists?.())
    return new ProblemError("not_zarr", location, `${location} is not a Zarr store. ${advice}`);
  const status = location.startsWith("http") ? " (HTTP 404)" : "";
  return new ProblemError(
    "not_found",
    location,
    `Nothing was found at ${location}${status}. Check the spelling. ${advice}`,
  );
}
