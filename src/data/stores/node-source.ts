import { closeSync, existsSync, openSync, readSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { joinPath } from "../../base/path";
import { archiveStore } from "./archive-store";
import { deferredStore } from "./deferred-store";
import { type FileKind, isFormatFileName, KIND_BYTES, kindOfFile, LATE_SIGNATURES, SIGNATURE_BYTES } from "./file-kind";
import { FileStore } from "./file-store";
import type { TransportOptions } from "./http-options";
import { METADATA_FILE, type Source, storeOf } from "./source";
import { plainSource, tiffRefusal } from "./source-forms";
import type { Store } from "./store";
import { subStore } from "./sub-store";

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** By its contents, whatever its name. */
export function kindOfLocalFile(path: string): FileKind | undefined {
  let file: number | undefined;
  const bytesAt = (descriptor: number, position: number, length: number) => {
    const bytes = new Uint8Array(length);
    return bytes.subarray(0, readSync(descriptor, bytes, { position }));
  };
  try {
    const opened = openSync(path, "r");
    file = opened;
    const kind = kindOfFile(bytesAt(opened, 0, KIND_BYTES));
    return (
      kind ??
      LATE_SIGNATURES.find(({ format, offset }) => format.signature?.matches(bytesAt(opened, offset, SIGNATURE_BYTES)))
        ?.format
    );
  } catch {
    // The store's first read says what is wrong.
    return undefined;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** A file whose contents say nothing goes by its ending, so that its reader can say what is wrong with it. */
function fileStore(path: string, inside: string, options: TransportOptions): Store {
  const guess = isFormatFileName(path) ? "container" : /\.json$/i.test(path) ? "references" : "zip";
  const kind = kindOfLocalFile(path) ?? guess;
  const onDisk = (written: string) => {
    const source = resolve(dirname(path), localPathOf(written) ?? written);
    return { source, store: () => pathStore(source, options) };
  };
  const file = Object.assign(new FileStore(path), { onDisk });
  if (kind === "tiff") throw tiffRefusal(path);
  // What is taken for a zip may be a list.
  if (kind === "zip") return { ...archiveStore(file, inside), ...(inside === "" && { asFolder: file }) };
  if (kind !== "references") return subStore(file, inside);
  const open = async () => (await import("./reference-store")).openReferences(file, options);
  return subStore(deferredStore(path, basename(path), open), inside);
}

/** The path may lead to a file, or through one. */
function pathStore(path: string, options: TransportOptions): Store {
  const folder = resolve(path).replace(METADATA_FILE, "");
  for (
    let [at, inside] = [folder, ""];
    at !== dirname(at);
    [at, inside] = [dirname(at), joinPath(basename(at), inside)]
  ) {
    if (isFile(at)) return fileStore(at, inside, options);
  }
  return new FileStore(folder);
}

/** The path that a source stands for, in whichever form it is written; undefined for an address on a server. */
export function localPathOf(source: string): string | undefined {
  // A name may hold anything that a form gives a meaning to.
  if (existsSync(source)) return source;
  const plain = plainSource(source).replace(/^ref:\/\//i, "");
  if (/^file:/i.test(plain)) return fileURLToPath(plain);
  if (/^[a-z][a-z0-9+]+:\/\//i.test(plain)) return undefined;
  // A shell leaves "~" alone inside quotes.
  return plain.replace(/^~(?=[/\\])/, homedir);
}

/** As `storeOf`, with paths and file URLs too. */
export function nodeStoreOf(source: Source, options: TransportOptions = {}): Store {
  const path = typeof source === "string" || source instanceof URL ? localPathOf(String(source)) : undefined;
  return path === undefined ? storeOf(source, options) : pathStore(path, options);
}
