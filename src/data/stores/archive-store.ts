import { deferredStore } from "./deferred-store";
import type { Store } from "./store";
import { subStore } from "./sub-store";

/** Splits a path into the part that ends in a zip and the part inside it. */
export function splitAtArchive(path: string): [file: string, inside: string] | undefined {
  const match = /^(.*?\.(?:zip|ozx))(\/.*)?$/i.exec(path);
  return match ? [match[1]!, match[2] ?? ""] : undefined;
}

/** Repositories serve a file one step below its name, as in "plate.ozx/content". */
function nameOfFile(file: Store): string | undefined {
  const up = file.parent?.();
  return (up && /^(content|download|raw)$/.test(up.name) && up.store.parent?.()?.name) || up?.name;
}

/** A folder inside the zip at `file`'s own address. Where no file is there, the name is that of an ordinary folder. */
export function archiveStore(file: Store, inside: string): Store {
  const open = async () => (await (await import("./zip-store")).openZip(file)) ?? file;
  const archive = deferredStore(file.location, nameOfFile(file) ?? "Archive", open);
  return subStore({ ...archive, ...(file.explainFailure && { explainFailure: () => file.explainFailure!() }) }, inside);
}
