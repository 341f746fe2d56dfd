// What is at an address that did not open as what it was taken for: a file, a path inside one, or a folder.

import type { ProblemError } from "../../base/problem";
import { type Folder, FolderError } from "../../model/folder";
import { archiveStore, splitAtArchive } from "./archive-store";
import { type FileKind, KIND_BYTES, kindOfFile, type PathInFile, pathsInto } from "./file-kind";
import { listedStore } from "./listed-store";
import { mayBeMistaken, type Opener } from "./opener";
import { tiffRefusal } from "./source-forms";
import type { Store } from "./store";
import { subStore } from "./sub-store";
import { openWebFolder } from "./web-folder";

const MOST_NAMED = 10;
const STORE_FILES = ["zarr.json", ".zgroup", ".zattrs", ".zarray", "attributes.json"];
/** A group was found, but not what is in it. */
const MEMBERS_UNKNOWN = ["not_ome_zarr", "dataset_path_needed"];
/** Nothing was found, so the failure says nothing about the data. */
const NOTHING_FOUND = ["not_found", "not_zarr", "access_denied", "cors_refused", "http_error"];

/** Servers answer for a folder's own address in all sorts of ways, so a failure means that it is no file. */
async function kindAt(file: Store, signal: AbortSignal | undefined): Promise<FileKind | undefined> {
  const start = await file.getRange("", { offset: 0, length: KIND_BYTES }, { signal, optional: true }).catch(() => {});
  return start ? kindOfFile(start) : undefined;
}

async function openFile<T>({ file, inside }: PathInFile, kind: FileKind, opener: Opener<T>): Promise<T | undefined> {
  if (kind === "tiff") throw tiffRefusal(file.location);
  if (typeof kind === "object") return opener.file?.(kind, file, inside);
  if (kind === "zip") return opener.store(archiveStore(file, inside), inside);
  const references = await (await import("./reference-store")).openReferences(file);
  return opener.store(subStore(references, inside), "");
}

/** Whether the first attempt has opened this very file as this kind. */
function wasTried(store: Store, { file, inside }: PathInFile, kind: FileKind): boolean {
  const path = file.web?.url.pathname ?? "";
  if (!store.asFolder) return false;
  return kind === "zip"
    ? splitAtArchive(path)?.[0] === path
    : kind === "references" && !inside && !splitAtArchive(path);
}

function folderError(code: string, folder: Folder): FolderError {
  const shown = folder.entries.filter(({ name }) => !name.startsWith(".") && !STORE_FILES.includes(name));
  const names = shown.slice(0, MOST_NAMED).map(({ name, kind }) => (kind === "folder" ? `${name}/` : name));
  const more = !folder.complete
    ? " and more"
    : shown.length > MOST_NAMED
      ? ` and ${shown.length - MOST_NAMED} more`
      : "";
  const message =
    shown.length === 0
      ? `${folder.address} is a folder with nothing to open in it. Check the address.`
      : `${folder.address} is a folder, not an image. It holds ${names.join(", ")}${more}. Add one of these to the address.`;
  return new FolderError(code, message, folder);
}

/** Rejects with `failure`, the first attempt's, unless the contents lead to something better. */
export async function readByContents<T>(store: Store, opener: Opener<T>, failure: ProblemError): Promise<T> {
  const { signal } = opener;
  const plain = store.asFolder ?? store;
  const web = plain.web!;
  const candidates = pathsInto(plain);
  const kinds: Promise<FileKind | undefined>[] = [];
  const kindOf = (index: number) => (kinds[index] ??= kindAt(candidates[index]!.file, signal));
  let best = failure;

  /** Undefined where this reading is mistaken too. What it says of the data then replaces the first failure. */
  async function attempt(opening: Promise<T | undefined>, trusted: boolean): Promise<T | undefined> {
    try {
      return await opening;
    } catch (error) {
      if (!mayBeMistaken(error)) throw error;
      if (trusted || !NOTHING_FOUND.includes(error.code)) best = error;
      return undefined;
    }
  }

  async function openNearestFile(nearest: number): Promise<T> {
    // Some servers send a file whatever follows its address. The rest is then a path inside it, if it can be.
    const kind = (await kindOf(nearest))!;
    let top = nearest;
    while (top + 1 < candidates.length && (await kindOf(top + 1)) === kind) top++;
    for (const candidate of candidates.slice(nearest, top + 1).reverse()) {
      const opened = !wasTried(store, candidate, kind) && (await attempt(openFile(candidate, kind, opener), true));
      if (opened) return opened;
    }
    throw best;
  }

  if (!MEMBERS_UNKNOWN.includes(failure.code) && (await kindOf(0))) return openNearestFile(0);
  const asZarr = (store !== plain || opener.hinted) && (await attempt(opener.store(plain, ""), false));
  if (asZarr) return asZarr;

  // The first failure is the one to tell if the server cannot be asked for a listing.
  const folder = await openWebFolder(web.url, web.options, signal).catch(() => undefined);
  signal?.throwIfAborted();
  if (folder) {
    const isGroup = MEMBERS_UNKNOWN.includes(best.code);
    const listed = listedStore(web, signal);
    const opened = (isGroup || opener.hinted) && (await attempt(opener.store(listed, listed.location), false));
    if (opened) return opened;
    // A store that is refused or damaged is not a folder to choose from.
    if (!isGroup && folder.entries.some(({ name }) => STORE_FILES.includes(name))) throw best;
    if (best === failure && failure.code === "metadata_invalid") throw best;
    await folder.listMore().catch(() => {});
    throw folderError(isGroup ? best.code : "not_zarr", folder);
  }

  if (MEMBERS_UNKNOWN.includes(best.code)) throw best;
  for (const index of candidates.keys()) kindOf(index);
  for (const index of candidates.keys()) if (await kindOf(index)) return openNearestFile(index);
  signal?.throwIfAborted();
  // With no contents to go by, the ending is the best guess: correcting the address would not help.
  const unseen = ["not_found", "not_zarr", "cors_refused"].includes(best.code);
  if (unseen && /\.(tiff?|btf|tf[28])$/i.test(web.url.pathname)) throw tiffRefusal(plain.location);
  throw best;
}
