// The three forms in which browsers hand over a folder, behind one interface.
import { foldersIn, joinPath, pathWithin } from "../model/path";
import type { LocalItem } from "./source";
import { topFolder } from "./top-folder";

/** Any method may reject with the browser's NotFoundError or TypeMismatchError. */
export interface LocalFolder {
  file(path: string): Promise<Blob | undefined>;
  folders(path: string): Promise<string[]>;
  /** Those at the top. */
  files(): Promise<string[]>;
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

function handleFolder(root: FileSystemDirectoryHandle): LocalFolder {
  // Each step down is a call to another process, and chunks share their folders.
  const known = new Map([["", root]]);
  const folder = async (path: string): Promise<FileSystemDirectoryHandle> => {
    const [above, name] = split(path);
    const handle = known.get(path) ?? (await (await folder(above)).getDirectoryHandle(name));
    known.set(path, handle);
    return handle;
  };
  const list = async (path: string, folders: boolean) => {
    const names: string[] = [];
    for await (const handle of (await folder(path)).values()) if (isFolder(handle) === folders) names.push(handle.name);
    return names;
  };
  return {
    async file(path) {
      const [above, name] = split(path);
      if (name === "") return undefined;
      return (await (await folder(above)).getFileHandle(name)).getFile();
    },
    folders: (path) => list(path, true),
    files: () => list("", false),
  };
}

function entryFolder(root: FileSystemDirectoryEntry): LocalFolder {
  const find = (method: "getFile" | "getDirectory", path: string) =>
    new Promise<FileSystemEntry>((resolve, reject) => root[method](path, {}, resolve, reject));
  const list = async (path: string, folders: boolean) => {
    const reader = (path ? ((await find("getDirectory", path)) as FileSystemDirectoryEntry) : root).createReader();
    const names: string[] = [];
    // Entries come a batch at a time, until an empty one.
    for (;;) {
      const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
      if (batch.length === 0) return names;
      names.push(...batch.filter((entry) => isFolder(entry) === folders).map(({ name }) => name));
    }
  };
  return {
    file: async (path) => fileOf(await find("getFile", path)),
    folders: (path) => list(path, true),
    files: () => list("", false),
  };
}

/** Items as the contents of one folder. */
export function listedFolder(items: LocalItem[]): LocalFolder {
  const pathOf = (item: LocalItem) => joinPath((item as File).webkitRelativePath || ((item as File).name ?? ""));
  const files = new Map(items.filter((item) => !isFolder(item)).map((item) => [pathOf(item), item]));
  const folders = new Map(items.filter(isFolder).map((item) => [pathOf(item), folderOf(item)]));
  const top = folders.size === 0 ? topFolder(files) : "";
  const below = (path: string) => {
    const name = path.split("/")[0]!;
    return [folders.get(name), pathWithin(name, path) ?? ""] as const;
  };
  return {
    async file(path) {
      const [item, [folder, rest]] = [files.get(joinPath(top, path)), below(path)];
      return item ? fileOf(item) : rest ? folder?.file(rest) : undefined;
    },
    files: async () =>
      [...files.keys()].map((path) => pathWithin(top, path) ?? "/").filter((name) => !name.includes("/")),
    async folders(path) {
      const [folder, rest] = below(path);
      return (
        folder?.folders(rest) ?? [...foldersIn(joinPath(top, path), files.keys()), ...(path ? [] : folders.keys())]
      );
    },
  };
}
