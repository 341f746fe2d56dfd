// Stand-ins for the folders that a browser hands over, which Node does not have.
import { foldersIn, joinPath } from "../../../src/base/path";
import { bytesOf, type Files } from "./builders";

const notFound = () => new DOMException("No such entry.", "NotFoundError");
const nameOf = (path: string) => path.split("/").at(-1) || "folder";
const fileAt = (files: Files, path: string) => new File([bytesOf(files[path])], nameOf(path));
const isFolder = (files: Files, path: string) => Object.keys(files).some((key) => key.startsWith(`${path}/`));

export function directoryHandle(files: Files, path = ""): FileSystemDirectoryHandle {
  return {
    kind: "directory",
    name: nameOf(path),
    async getDirectoryHandle(name: string) {
      if (!isFolder(files, joinPath(path, name))) throw notFound();
      return directoryHandle(files, joinPath(path, name));
    },
    async getFileHandle(name: string) {
      if (!(joinPath(path, name) in files)) throw notFound();
      return { getFile: async () => fileAt(files, joinPath(path, name)) };
    },
    async *values() {
      for (const name of foldersIn(path, Object.keys(files))) yield directoryHandle(files, joinPath(path, name));
      for (const key of Object.keys(files)) {
        if (key === joinPath(path, nameOf(key))) yield { kind: "file", name: nameOf(key) };
      }
    },
  } as unknown as FileSystemDirectoryHandle;
}

type Callback = (value: unknown) => void;

export function entryAt(files: Files, path = ""): FileSystemEntry {
  if (path in files)
    return { isDirectory: false, name: nameOf(path), file: (done: Callback) => done(fileAt(files, path)) } as never;
  const finder = (exists: (path: string) => boolean) => (inner: string, _: object, done: Callback, fail: Callback) =>
    exists(joinPath(path, inner)) ? done(entryAt(files, joinPath(path, inner))) : fail(notFound());
  return {
    isDirectory: true,
    name: nameOf(path),
    getFile: finder((inner) => inner in files),
    getDirectory: finder((inner) => isFolder(files, inner)),
    createReader() {
      const own = Object.keys(files).filter((key) => key === joinPath(path, nameOf(key)));
      const left = [...foldersIn(path, Object.keys(files)), ...own.map(nameOf)];
      return {
        readEntries: (done: Callback) => done(left.splice(0, 1).map((name) => entryAt(files, joinPath(path, name)))),
      };
    },
  } as never;
}

/** As `<input webkitdirectory>` gives them. */
export const pickedFiles = (files: Files) =>
  Object.keys(files).map((path) => Object.assign(fileAt(files, path), { webkitRelativePath: `folder/${path}` }));
