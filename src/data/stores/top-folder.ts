// Finds the data in a zip or a dropped folder, among the notes and other folders that travel with it.

import { LIMITS } from "../../base/limits";
import { joinPath } from "../../base/path";
import { formatNamed, isListName } from "../formats/list";
import type { FolderEntries } from "./key-listing";

export interface FolderTree {
  has(file: string): Promise<boolean>;
  entries(folder: string): Promise<FolderEntries>;
  /** The first bytes of a file. */
  head(file: string, length: number): Promise<Uint8Array | undefined>;
}

export interface Top {
  /** The folder that wraps the data; "" if it is at the top. */
  folder: string;
  /** The stores inside `folder`, if it is not one itself. */
  stores: string[];
  /** With several stores: the files that may list them, by their whole paths, nearest the top first. */
  sheets?: string[];
}

const ROOT_FILES = ["zarr.json", ".zattrs", ".zgroup", ".zarray", ".zmetadata", "attributes.json"];
const DEEPEST = 8;
/** Of those that are no stores. */
const MOST_FOLDERS = 500;
const HEAD_BYTES = 2048;

export async function topFolder(tree: FolderTree): Promise<Top> {
  const stores: string[] = [];
  /** Folders that hold an image in one file, nearest the top first. */
  const withFiles: string[] = [];
  /** As far down as folders hold nothing but notes and one folder. */
  let wrapped = "";
  const sheets: string[] = [];
  const queue = [""];
  let searched = 0;
  for (const folder of queue) {
    if (await hasRootFile(tree, folder)) {
      stores.push(folder);
      continue;
    }
    if (++searched > MOST_FOLDERS) break;
    const entries = await tree.entries(folder);
    const files = entries.files.filter((name) => !name.startsWith("."));
    if (await hasDescription(tree, folder, files)) {
      stores.push(folder);
      continue;
    }
    if (files.some(isImageFile)) withFiles.push(folder);
    for (const name of files.filter(isListName).sort()) sheets.push(joinPath(folder, name));
    const siblings = new Set([...entries.folders, ...files]);
    const inside = entries.folders.filter((name) => !isClutter(name, siblings));
    const paths = inside.map((name) => joinPath(folder, name));
    if (folder === wrapped && files.every(isNote) && paths.length === 1) wrapped = paths[0]!;
    // N5 needs no attributes at its root.
    stores.push(...paths.filter(isFormatFolder));
    if (folder.split("/").length < DEEPEST) {
      const room = 2 * LIMITS.screenEntries - queue.length;
      queue.push(...paths.filter((path) => !isFormatFolder(path)).slice(0, room));
    }
  }
  if (stores.length === 0) return { folder: withFiles[0] ?? wrapped, stores };
  const folder = commonFolder(stores);
  // An HDF5 file beside a named Zarr store is most often a table of it. Beside anything else it is the image.
  const fileFolder = withFiles.find((above) => above === "" || `${folder}/`.startsWith(`${above}/`));
  if (fileFolder !== undefined && !stores.some((store) => /\.zarr$/i.test(store))) {
    return { folder: fileFolder, stores: [] };
  }
  const inner = stores.length > 1 ? stores.map((store) => joinPath(store.slice(folder.length))) : [];
  return { folder, stores: inner.sort(), ...(inner.length > 0 && { sheets }) };
}

const isFormatFolder = (path: string) => formatNamed(path)?.kind === "folder";
const isImageFile = (name: string) => formatNamed(name)?.kind === "file" || /\.mat$/i.test(name);
const isNote = (name: string) => /^(readme|licen[cs]e)|\.(txt|md|pdf)$/i.test(name);

async function hasRootFile(tree: FolderTree, folder: string): Promise<boolean> {
  const found = await Promise.all(ROOT_FILES.map((name) => tree.has(joinPath(folder, name))));
  return found.includes(true);
}

/** A description, such as BigDataViewer's XML, lies beside the data that it places, and so stands for that. */
async function hasDescription(tree: FolderTree, folder: string, files: string[]): Promise<boolean> {
  for (const name of files.filter((file) => formatNamed(file)?.mark).slice(0, 16)) {
    const head = await tree.head(joinPath(folder, name), HEAD_BYTES).catch(() => undefined);
    if (new TextDecoder().decode(head).includes(formatNamed(name)!.mark!)) return true;
  }
  return false;
}

/** What an operating system adds, and the overview of a plate or a list. */
function isClutter(name: string, siblings: Set<string>): boolean {
  if (name === "__MACOSX" || name.startsWith(".")) return true;
  return name.endsWith(".overview") && siblings.has(name.slice(0, -".overview".length));
}

function commonFolder([first = "", ...others]: string[]): string {
  const segments = first.split("/");
  const holdsAll = () => others.every((path) => `${path}/`.startsWith(`${segments.join("/")}/`));
  while (segments.length > 0 && !holdsAll()) segments.pop();
  return segments.join("/");
}
