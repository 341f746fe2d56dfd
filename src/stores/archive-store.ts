import { deferredStore } from "./deferred-store";
import type { Store } from "./store";
import { subStore } from "./sub-store";

/** Splits a path into the part that ends in a zip and the part inside it. */
export function splitAtArchive(path: string): [file: string, inside: string] | undefined {
  const match = /^(.*?\.(?:zip|ozx))(\/.*)?$/i.exec(path);
  return match ? [match[1]!, match[2] ?? ""] : undefined;
}

/** A folder inside the zip at `file`'s own address. Where no file is there, the name is that of an ordinary folder. */
export function archiveStore(file: Store, inside: string): Store {
  const open = async () => (await (await import("./zip-store")).openZip(file)) ?? file;
  const archive = deferredStore(file.location, file.parent?.()?.name ?? "Archive", open);
  return subStore({ ...archive, ...(file.explainFailure && { explainFailure: () => file.explainFailure!() }) }, inside);
}
