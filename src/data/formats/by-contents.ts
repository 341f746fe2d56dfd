// For a source that is not Zarr and whose name says nothing.
import { cached } from "../../base/cache";
import { joinPath } from "../../base/path";
import { ProblemError } from "../../base/problem";
import type { Dataset } from "../../model/dataset";
import type { DatasetTree } from "../../model/tree";
import { absentIfRefused } from "../stores/absence";
import { formatOfFile, pathsInto } from "../stores/file-kind";
import type { Store } from "../stores/store";
import { subStore } from "../stores/sub-store";
import { byName } from "./conventions/listing";
import { type Format, foundAt, nameOfStore, type SourceOptions } from "./format";
import { hdf5 } from "./hdf5/format";
import { FORMATS, formatNamed } from "./list";

/** Files of one folder whose contents are looked at. */
const MOST_FILES = 64;

/** Servers answer for a folder's own address in all sorts of ways. */
const formatAt = (store: Store, key: string, signal: AbortSignal | undefined) =>
  formatOfFile(store, key, { signal, optional: true }).catch((error) =>
    error instanceof ProblemError ? undefined : absentIfRefused(error),
  );

/** The file that the store's address leads into, whatever its name. */
async function openAbove(store: Store, options: SourceOptions): Promise<Dataset | undefined> {
  // A Zarr store's own folder is the top: what lies above it is someone else's.
  const above = pathsInto(store).filter(({ inside }) => inside !== "" && !/\.zarr(\/|$)/i.test(inside));
  const formats = await Promise.all(above.map(({ file }) => formatAt(file, "", options.signal)));
  for (const [i, { file, inside }] of above.entries()) {
    const format = formats[i];
    if (format) return (await format.load()).open(foundAt(file, inside), options);
  }
  return undefined;
}

/** The files of a folder that can be opened: by their names or, where none has such a name, by their contents. */
async function openableFiles(store: Store, files: string[], { dataset, signal }: SourceOptions) {
  const visible = files.filter((name) => !name.startsWith("."));
  const openable = new Map<string, Format>();
  for (const name of visible) {
    const format = formatNamed(name);
    if (format && format.kind !== "folder") openable.set(name, format);
  }
  const wanted = joinPath(dataset ?? "").split("/")[0];
  const unknown = visible.filter(
    (name, i) => !openable.has(name) && (name === wanted || (openable.size === 0 && i < MOST_FILES)),
  );
  const formats = await Promise.all(unknown.map((name) => formatAt(store, name, signal)));
  for (const [i, name] of unknown.entries()) if (formats[i]) openable.set(name, formats[i]);
  return openable;
}

/** A folder of several files as one tree, in which each file is a group. */
function treeOfFiles(store: Store, files: Map<string, Format>, path: string, signal?: AbortSignal): DatasetTree {
  const treeOf = cached(async (key: string) =>
    (await files.get(key)?.load())?.tree?.({ store, key, name: key }, signal),
  );
  return {
    format: "hdf5",
    path,
    async list(at) {
      const [file, ...inside] = joinPath(at).split("/");
      if (!file)
        return { entries: [...files.keys()].sort(byName).map((name) => ({ name, path: name })), complete: true };
      const { entries = [] } = (await (await treeOf(file))?.list(inside.join("/"))) ?? {};
      return { entries: entries.map((entry) => ({ ...entry, path: joinPath(file, entry.path) })), complete: true };
    },
  };
}

async function openAmong(store: Store, files: string[], options: SourceOptions): Promise<Dataset | undefined> {
  const openable = await openableFiles(store, files, options);
  const preferred = FORMATS.find((format) => [...openable.values()].includes(format));
  if (!preferred) return undefined;
  const choices = [...openable.keys()].filter((name) => openable.get(name) === preferred);
  const path = joinPath(options.dataset ?? "");
  const [first = "", ...rest] = path.split("/");
  const isNamed = files.includes(first);
  const key = isNamed ? first : choices.length === 1 && choices[0];
  const dataset = isNamed ? rest.join("/") : path;
  // With one file, the tree is that file's own.
  const several = openable.size > 1;
  if (several) options.onContainer?.(treeOfFiles(store, openable, joinPath(key || "", dataset), options.signal));
  if (!key) {
    const message = `${nameOfStore(store)} holds several files that could be opened (${choices.slice(0, 5).join(", ")}). Choose one of them.`;
    throw new ProblemError("dataset_path_needed", store.location, message);
  }
  // A file of no format goes to a reader all the same, which says what it lacks.
  const reader = await (openable.get(key) ?? hdf5).load();
  const within = { ...options, dataset, ...(several && { onContainer: undefined }) };
  return reader.open({ store, key, name: key, root: subStore(store, key), inside: "" }, within);
}

/** A file or a path inside one, a folder of some format, or a folder or zip that holds one file to open. */
export async function openByContents(store: Store, options: SourceOptions): Promise<Dataset | undefined> {
  const folderFormats = FORMATS.filter(({ kind }) => kind === "folder");
  const [format, files = [], ...openings] = await Promise.all([
    formatAt(store, "", options.signal),
    store.listFiles?.(),
    ...folderFormats.map(async ({ load }) => (await load()).recognise?.(store, options)),
  ]);
  if (format) return (await format.load()).open(foundAt(store, ""), options);
  const openFolder = openings.find(Boolean);
  if (openFolder) return openFolder();
  return files.length === 0 ? openAbove(store, options) : openAmong(store, files, options);
}
