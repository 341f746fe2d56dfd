import { closeSync, openSync, readSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { joinPath } from "../model/path";
import { archiveStore } from "./archive-store";
import { CONTAINER_FILE, isHdf5 } from "./container-files";
import { FileStore } from "./file-store";
import type { HttpOptions } from "./http-request";
import { METADATA_FILE, type Source, storeOf } from "./source";
import type { Store } from "./store";

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function startsAsHdf5(path: string): boolean {
  const start = new Uint8Array(8);
  try {
    const file = openSync(path, "r");
    readSync(file, start);
    closeSync(file);
  } catch {
    // The store's first read says what is wrong.
  }
  return isHdf5(start);
}

/** A path that leads to a file, or through one, is taken to be a zip unless it is HDF5 or XML. */
function pathStore(path: string): Store {
  const folder = resolve(path).replace(METADATA_FILE, "");
  for (
    let [at, inside] = [folder, ""];
    at !== dirname(at);
    [at, inside] = [dirname(at), joinPath(basename(at), inside)]
  ) {
    if (!isFile(at)) continue;
    return CONTAINER_FILE.test(at) || startsAsHdf5(at)
      ? new FileStore(folder)
      : archiveStore(new FileStore(at), inside);
  }
  return new FileStore(folder);
}

/** As `storeOf`, with paths and file URLs too. */
export function nodeStoreOf(source: Source, options: HttpOptions = {}): Store {
  if ((typeof source === "string" || source instanceof URL) && /^file:/i.test(String(source))) {
    return pathStore(fileURLToPath(source));
  }
  return typeof source === "string" && !/^\s*[a-z][a-z0-9+]+:\/\//i.test(source)
    ? pathStore(source)
    : storeOf(source, options);
}
