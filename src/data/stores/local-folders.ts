// The three forms in which browsers hand over a folder, behind one interface.
import { joinPath, pathWithin } from "../../base/path";
import { type FolderEntries, keyListing } from "./key-listing";

/** Any method may reject with the browser's NotFoundError or TypeMismatchError. */
export interface LocalFolder {
  file(path: string): Promise<Blob | undefined>;
  entries(path: string): Promise<FolderEntries>;
}

export const isFolder = (item: LocalItem) =>
  (item as FileSystemHandle).kind === "directory" || (item as FileSystemEntry).isDirectory === true;

export async function fileOf(item: LocalItem): Promise<Blob> {
  if (item instanceof Blob) return item;
  if ("kind" in item) return (item as FileSystemFileHandle).getFile();
  return new Promise((resolve, reject) => (item as FileSystemFileEntry).file(resolve, reject));
}

export function folderOf(item: LocalItem): LocalFolder {
  return "kind" in item
    ? handleFolder(item as FileSystemDirectoryHandle)
    : entryFolder(item as FileSystemDirectoryEntry);
}

function split(path: string): [folder: string, name: string] {
  const cut = path.lastIndexOf("/");
  return [path.slice(0, Math.max(0, cut)), path.slice(cut + 1)];
}

function addEntry({ folders, files }: FolderEntries, item: FileSystemHandle | FileSystemEntry): void {
  (isFolder(item) ? folders : files).push(item.name);
}

function handleFolder(root: FileSystemDirectoryHandle): LocalFolder {
  // Each step down is a call to another process, and chunks share their folders.
  const known = new Map([["", root]]);
  const folder = async (path: string): Promise<FileSystemDirectoryHandle> => {
    const [above, name] = split(path);
    const handle = known.get(path) ?? (await (await folder(above)).getDirectoryHandle(name));
    known.set(path, handle);
    return handle;
  };
  return {
    async file(path) {
      const [above, name] = split(path);
      if (name === "") return undefined;
      return (await (await folder(above)).getFileHandle(name)).getFile();
    },
    async entries(path) {
      const entries: FolderEntries = { folders: [], files: [] };
      for await (const handle of (await folder(path)).values()) addEntry(entries, handle);
      return entries;
    },
  };
}

function entryFolder(root: FileSystemDirectoryEntry): LocalFolder {
  const find = (method: "getFile" | "getDirectory", path: string) =>
    new Promise<FileSystemEntry>((resolve, reject) => root[method](path, {}, resolve, reject));
  const list = async (path: string) => {
    const reader = (path ? ((await find("getDirectory", path)) as FileSystemDirectoryEntry) : root).createReader();
    const entries: FolderEntries = { folders: [], files: [] };
    // Entries come a batch at a time, until an empty one.
    for (;;) {
      const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
      if (batch.length === 0) return entries;
      for (const entry of batch) addEntry(entries, entry);
    }
  };
  return {
    file: async (path) => fileOf(await find("getFile", path)),
    entries: list,
  };
}

/** Items as the contents of one folder. */
export function listedFolder(items: LocalItem[]): LocalFolder {
  const pathOf = (item: LocalItem) => joinPath((item as File).webkitRelativePath || ((item as File).name ?? ""));
  const files = new Map(items.filter((item) => !isFolder(item)).map((item) => [pathOf(item), item]));
  const folders = new Map(items.filter(isFolder).map((item) => [pathOf(item), folderOf(item)]));
  const listing = keyListing(() => files.keys());
  const below = (path: string) => {
    const name = path.split("/")[0]!;
    return [folders.get(name), pathWithin(name, path) ?? ""] as const;
  };
  return {
    async file(path) {
      const [item, [folder, rest]] = [files.get(joinPath(path)), below(path)];
      return item ? fileOf(item) : rest ? folder?.file(rest) : undefined;
    },
    async entries(path) {
      const [folder, rest] = below(path);
      if (folder) return folder.entries(rest);
      const entries = listing(path);
      return path ? entries : { ...entries, folders: [...entries.folders, ...folders.keys()] };
    },
  };
}

/** A file or folder on the user's computer, as a picker or a drop gives it. */
export type LocalItem = Blob | FileSystemHandle | FileSystemEntry;
