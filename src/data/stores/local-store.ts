import { joinPath, pathWithin } from "../../base/path";
import { messageOf, ProblemError } from "../../base/problem";
import { decodeText } from "../../base/text";
import { isListName } from "../formats/list";
import { formatOfFile, isFormatFileName, KIND_BYTES, kindOfFile } from "./file-kind";
import { fileOf, folderOf, isFolder, type LocalFolder, type LocalItem, listedFolder } from "./local-folders";
import { checkKey, type Store, tooLarge } from "./store";
import { subStore } from "./sub-store";
import { topFolder } from "./top-folder";

const ABSENT = new Set(["NotFoundError", "TypeMismatchError"]);
const NO_ENTRIES = { folders: [], files: [] };

/** What the user dropped or picked, read in place. */
export async function openLocal(items: LocalItem[], name: string): Promise<Store> {
  const only = items.length === 1 ? items[0] : undefined;
  if (!only || (only as File).webkitRelativePath) return unwrappedStore(listedFolder(items), name);
  if (isFolder(only)) return unwrappedStore(folderOf(only), name);
  let blob: Blob | undefined;
  const file = async (key: string) => {
    blob ??= await fileOf(only);
    return key === "" ? blob : undefined;
  };
  const store = folderStore({ file, entries: async () => NO_ENTRIES }, name);
  if (isFormatFileName(name) || (await formatOfFile(store, ""))) return store;
  if (await isList(store, name)) return store;
  const zip = await (await import("./zip-store")).openZip(store);
  if (zip) return zip;
  // A folder among a drop's plain `files` looks like a file that is not there.
  throw new ProblemError("not_found", name, `${name} could not be read as a file. Drop it, or choose it, again.`);
}

async function isList(file: Store, name: string): Promise<boolean> {
  const start = await file.getRange("", { offset: 0, length: KIND_BYTES });
  if (!start || kindOfFile(start)) return false;
  if (isListName(name)) return true;
  const text = decodeText(start).replace(/\r\n?/g, "\n");
  return !text.includes("\0") && (await import("../formats/screen/list-layout")).layoutOf(text)?.isGuess === false;
}

/** The store of the data inside `outer`, wherever that lies. */
async function unwrappedStore(outer: LocalFolder, location: string): Promise<Store> {
  // What cannot be read is passed over here, and reported by the read that needs it.
  const fileAt = (path: string) => outer.file(path).catch(() => undefined);
  const top = await topFolder({
    has: async (path) => (await fileAt(path)) !== undefined,
    entries: (path) => outer.entries(path).catch(() => NO_ENTRIES),
    async head(path, length) {
      const file = await fileAt(path);
      return file && new Uint8Array(await file.slice(0, length).arrayBuffer());
    },
  });
  // As in a zip, a path may name the top folder or leave it out.
  const ownNames = top.folder ? (await outer.entries(top.folder).catch(() => NO_ENTRIES)).folders : [];
  const namesTop = (path: string) =>
    pathWithin(top.folder, path) !== undefined && !ownNames.includes(path.split("/")[0]!);
  const placed = (path: string) => (namesTop(path) ? path : joinPath(top.folder, path));
  const inner = {
    file: (path: string) => outer.file(placed(path)),
    entries: (path: string) => outer.entries(placed(path)),
  };
  return {
    ...folderStore(inner, location),
    innerStores: async () => top.stores,
    innerSheets: async () => (top.sheets ?? []).map((path) => subStore(folderStore(outer, location), path)),
  };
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
    listFiles: async () => (await attempt("", () => folder.entries("")))?.files ?? [],
    list: async (path) => (await attempt(path, () => folder.entries(path)))?.folders ?? [],
  };
}
