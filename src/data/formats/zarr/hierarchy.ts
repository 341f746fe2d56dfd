import { delay } from "../../../base/concurrency";
import { type JsonObject, objectOf } from "../../../base/json";
import { joinPath } from "../../../base/path";
import { ProblemError } from "../../../base/problem";
import { absentIfRefused, HIDDEN_STATUS } from "../../stores/absence";
import type { ReadOptions, Store } from "../../stores/store";
import type { Documents } from "./documents";
import { extensionRefusal } from "./extensions";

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
    const refusal = node && node.node_type !== "array" && extensionRefusal(node, path);
    if (refusal) throw refusal;
    return node && objectOf(node.attributes);
  }

  arrayKey(path: string): string {
    return joinPath(path, this.version === 2 ? ".zarray" : "zarr.json");
  }

  /** An array's own metadata; undefined if the node is absent or a group. */
  async array(path: string, options?: ReadOptions): Promise<JsonObject | undefined> {
    const node = await this.documents.read(this.arrayKey(path), options);
    return node?.node_type === "group" ? undefined : node;
  }
}

/** Once `.zattrs` is there, how long a `zarr.json` beside it may take to say that the store has moved on to v3. */
const GRACE_MS = 100;

/** Finds the version of the store's root, asking for both spellings at once. */
export async function detectHierarchy(store: Store, documents: Documents, signal?: AbortSignal): Promise<Hierarchy> {
  // Servers answer for absent files with 403, a web page or a 404 without CORS, so one failed probe proves nothing.
  const errors: unknown[] = [];
  const probe = (key: string) =>
    documents.read(key, { signal, optional: "guess" }).catch((error) => void errors.push(error));
  const failed = (...codes: string[]) =>
    errors.find((error) => error instanceof ProblemError && codes.includes(error.code));

  const [v3, v2] = [probe("zarr.json"), probe(".zattrs")];
  const graceOver = v2.then<unknown>((found) => (found ? delay(GRACE_MS) : v3));
  const version = (await Promise.race([v3, graceOver])) ? 3 : (await v2) ? 2 : undefined;
  signal?.throwIfAborted();
  if (version) return new Hierarchy(documents, version);
  const decisive = () => failed("metadata_invalid", "limit_exceeded", "http_error", "request_timeout", "zip_invalid");
  const unreachable = errors.some(
    (error) => error instanceof ProblemError && error.code === "network_error" && error.cause !== HIDDEN_STATUS,
  );
  if (!decisive() && !unreachable && (await Promise.all([".zarray", ".zgroup"].map(probe))).some(Boolean)) {
    // Now that something has been read, it can be told whether the attributes were absent or withheld.
    if (errors.length > 0) await documents.read(".zattrs", { signal, optional: true }).catch(absentIfRefused);
    return new Hierarchy(documents, 2);
  }
  signal?.throwIfAborted();
  if (!decisive() && failed("network_error") && store.explainFailure) throw await store.explainFailure();
  const failure = decisive() ?? errors[0];
  if (failure) throw failure;
  const inner = (await store.innerStores?.()) ?? [];
  if (inner.length === 0) throw await nothingThere(store);
  const { severalStores, versionOfImages } = await import("./loose-stores");
  const shared = await versionOfImages(documents, inner);
  if (!shared) throw severalStores(store, inner);
  return new Hierarchy(documents, shared);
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
