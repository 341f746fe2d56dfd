import { closeSync, openSync, readSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { joinPath } from "../model/path";
import { archiveStore } from "./archive-store";
import { CONTAINER_FILE, isHdf5, SUPERBLOCK_OFFSETS } from "./container-files";
import { FileStore } from "./file-store";
import { isZip } from "./hdf5-content";
import type { TransportOptions } from "./http-request";
import { METADATA_FILE, type Source, storeOf } from "./source";
import type { Store } from "./store";

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** By its contents. */
export function isHdf5File(path: string): boolean {
  let file: number | undefined;
  const bytesAt = (descriptor: number, position: number) => {
    const bytes = new Uint8Array(8);
    readSync(descriptor, bytes, { position });
    return bytes;
  };
  try {
    const opened = openSync(path, "r");
    file = opened;
    return !isZip(bytesAt(opened, 0)) && SUPERBLOCK_OFFSETS.some((offset) => isHdf5(bytesAt(opened, offset)));
  } catch {
    // The store's first read says what is wrong.
    return false;
  } finally {
    if (file !== undefined) closeSync(file);
  }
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
    return CONTAINER_FILE.test(at) || isHdf5File(at) ? new FileStore(folder) : archiveStore(new FileStore(at), inside);
  }
  return new FileStore(folder);
}

/** As `storeOf`, with paths and file URLs too. */
export function nodeStoreOf(source: Source, options: TransportOptions = {}): Store {
  if ((typeof source === "string" || source instanceof URL) && /^file:/i.test(String(source))) {
    return pathStore(fileURLToPath(source));
  }
  return typeof source === "string" && !/^\s*[a-z][a-z0-9+]+:\/\//i.test(source)
    ? pathStore(source)
    : storeOf(source, options);
}
