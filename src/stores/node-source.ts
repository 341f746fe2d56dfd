import { fileURLToPath } from "node:url";
import { FileStore } from "./file-store";
import type { HttpOptions } from "./http-request";
import { type Source, storeOf } from "./source";
import type { Store } from "./store";

/** As `storeOf`, with paths and file URLs too. */
export function nodeStoreOf(source: Source, options: HttpOptions = {}): Store {
  if ((typeof source === "string" || source instanceof URL) && /^file:/i.test(String(source))) {
    return new FileStore(fileURLToPath(source));
  }
  return typeof source === "string" && !/^\s*[a-z][a-z0-9+]+:\/\//i.test(source)
    ? new FileStore(source)
    : storeOf(source, options);
}
