import { messageOf, ProblemError } from "../model/problem";
import { CONTAINER_FILE } from "./container-files";
import { holdsHdf5 } from "./hdf5-content";
import { fileOf, folderOf, isFolder, type LocalFolder, listedFolder } from "./local-folders";
import type { LocalItem } from "./source";
import { checkKey, type Store, tooLarge } from "./store";

const ABSENT = new Set(["NotFoundError", "TypeMismatchError"]);

/** What the user dropped or picked, read in place. */
export async function openLocal(items: LocalItem[], name: string): Promise<Store> {
  const only = items.length === 1 ? items[0] : undefined;
  if (!only || (only as File).webkitRelativePath) return folderStore(listedFolder(items), name);
  if (isFolder(only)) return folderStore(folderOf(only), name);
  let blob: Blob | undefined;
  const file = async (key: string) => {
    blob ??= await fileOf(only);
    return key === "" ? blob : undefined;
  };
  const store = folderStore({ file, folders: async () => [], files: async () => [] }, name);
  if (CONTAINER_FILE.test(name) || (await holdsHdf5(store, ""))) return store;
  const zip = await (await import("./zip-store")).openZip(store);
  if (zip) return zip;
  // A folder among a drop's plain `files` looks like a file that is not there.
  throw new ProblemError("not_found", name, `${name} could not be read as a file. Drop it, or choose it, again.`);
}

function folderStore(folder: LocalFolder, location: string): Store {
  async function attempt<T>(key: string, read: () => Promise<T>): Promise<T | undefined> {
    checkKey(key, location);
    try {
      return await read();
    } catch (error) {
      if (error instanceof ProblemError) throw error;
      if (ABSENT.has((error as Error).name)) return undefined;
      const message = `Could not read ${key || location} on this computer (${messageOf(error)}). If it was moved or changed, open it again.`;
      throw new ProblemError("store_error", key, message, { cause: error });
    }
  }
  const read = (key: string, cut: (file: Blob) => Blob) =>
    attempt(key, async () => {
      const file = await folder.file(key);
      return file && new Uint8Array(await cut(file).arrayBuffer());
    });
  return {
    location,
    get: (key, { maxBytes = Number.POSITIVE_INFINITY } = {}) =>
      read(key, (file) => {
        if (file.size > maxBytes) throw tooLarge(key, maxBytes);
        return file;
      }),
    getRange: (key, { offset, length }) => read(key, (file) => file.slice(offset, offset + length)),
    getSuffix: (key, length) => read(key, (file) => file.slice(Math.max(0, file.size - length))),
    listFiles: async () => (await attempt("", () => folder.files())) ?? [],
    list: async (path) => (await attempt(path, () => folder.folders(path))) ?? [],
  };
}
