// From a store to the container that it is, or lies in.

import { isObject } from "../../../base/json";
import { escapes, joinPath } from "../../../base/path";
import { ProblemError } from "../../../base/problem";
import type { Dataset } from "../../../model/dataset";
import { absentIfRefused } from "../../stores/absence";
import { CONTAINER_FILE } from "../../stores/container-files";
import { holdsHdf5 } from "../../stores/hdf5-content";
import type { Store } from "../../stores/store";
import { subStore } from "../../stores/sub-store";
import type { FileAddress } from "../hdf5/container";
import { openN5 } from "../n5/container";
import { omeOf } from "../ngff/reader";
import type { SourceOptions } from "../open";
import type { Container } from "./container";
import { openContainer, treeOf } from "./dataset";
import { treeOfFiles } from "./files-tree";
import { openZarrContainer } from "./zarr-container";

const USUAL_LEVELS = Array.from({ length: 8 }, (_, level) => `s${level}`);
/** Names in a path inside a file that is known only by its contents. */
const DEEPEST_PATH = 8;
/** Files of one folder whose contents are looked at. */
const MOST_FILES = 64;

const nameOf = (store: Store) => store.name ?? store.parent?.()?.name ?? "Image";

/** A file is read through its folder where there is one, so that it can refer to its neighbours. */
function addressOf(file: Store): FileAddress {
  const up = file.parent?.();
  return { store: up?.store ?? file, key: up?.name ?? "", name: nameOf(file) };
}

async function translated(container: Container, path: string, options: SourceOptions): Promise<Container> {
  if (!options.translation?.trim()) return container;
  return (await import("../../translate/apply")).translateContainer(container, path, options);
}

async function openIn(container: Container, root: Store, name: string, inside: string, options: SourceOptions) {
  const path = joinPath(inside, options.dataset ?? "");
  options.onContainer?.(treeOf(container, path), inside ? root.location : undefined);
  if (escapes(path))
    throw new ProblemError("path_outside_store", path, `The path "${path}" leaves ${name}. Give a path inside it.`);
  const { report = () => {}, axes, axisOrder, multiscale } = options;
  // Most N5 sources are pyramids, and asking for their levels now saves a round trip. Whoever needs one hears of a failure.
  if (container.format === "n5" && !/(^|\/)s\d+$/.test(path)) {
    for (const at of [path, ...USUAL_LEVELS.map((level) => joinPath(path, level))]) container.node(at).catch(() => {});
  }
  const reading = { container: await translated(container, path, options), report, axes, axisOrder, multiscale };
  const locate = (below: string) => subStore(root, joinPath(path, below)).location;
  const dataset = await openContainer(reading, { name, path, locate });
  if (dataset || !((await container.node(path)) ?? (await container.node("")))) return dataset;
  const listable = (await container.children("")) !== undefined;
  const [code, advice] = listable
    ? ["dataset_path_not_found", "An image is a dataset of numbers with at least two axes. Check the path."]
    : [
        "dataset_path_needed",
        `The server cannot list what is there. Give the dataset's path, or add it to the address, as in ${name}/volumes/raw.`,
      ];
  throw new ProblemError(code, path, `No image was found in ${joinPath(name, path)}. ${advice}`);
}

async function openFile(address: FileAddress, root: Store, inside: string, options: SourceOptions) {
  if (/\.xml$/i.test(address.name)) {
    const dataset = joinPath(inside, options.dataset ?? "");
    return (await import("../bdv/dataset")).openBdv(address, { ...options, dataset }, (container) =>
      translated(container, "", options),
    );
  }
  const container = await (await import("../hdf5/container")).openHdf5(address, options.signal);
  return container && openIn(container, root, address.name, inside, options);
}

/** A file that is known to be HDF5 by its contents. */
export const openHdf5File = (file: Store, inside: string, options: SourceOptions) =>
  openFile(addressOf(file), file, inside, options);

/** Opens the nearest of the store and those above it that has a container's name. Undefined if nothing is there. */
export async function openByName(store: Store, options: SourceOptions): Promise<Dataset | undefined> {
  for (let [at, inside] = [store, ""]; ; ) {
    const name = nameOf(at);
    if (/\.n5$/i.test(name)) return openIn(openN5(at, options), at, name, inside, options);
    if (CONTAINER_FILE.test(name)) return openFile(addressOf(at), at, inside, options);
    const up = at.parent?.();
    if (!up) return undefined;
    [at, inside] = [up.store, joinPath(up.name, inside)];
  }
}

/** Servers answer for a folder's own address in all sorts of ways. */
const isHdf5At = (store: Store, key: string, signal: AbortSignal | undefined) =>
  holdsHdf5(store, key, { signal, optional: true }).catch((error) =>
    error instanceof ProblemError ? false : (absentIfRefused(error) ?? false),
  );

/** The HDF5 file that the store's address leads into, whatever its name. */
async function openAbove(store: Store, options: SourceOptions): Promise<Dataset | undefined> {
  const above: { file: Store; inside: string }[] = [];
  let inside = "";
  // A Zarr store's own folder is the top: what lies above it is someone else's.
  for (let up = store.parent?.(); up && !/\.zarr$/i.test(up.name); up = up.store.parent?.()) {
    inside = joinPath(up.name, inside);
    if (above.length === DEEPEST_PATH || !up.store.parent?.()) break;
    above.push({ file: up.store, inside });
  }
  const answers = await Promise.all(above.map(({ file }) => isHdf5At(file, "", options.signal)));
  const found = above[answers.indexOf(true)];
  return found && openFile(addressOf(found.file), found.file, found.inside, options);
}

/** The files of a folder that can be opened: by their names or, where none has such a name, by their contents. */
async function openableFiles(store: Store, files: string[], { dataset, signal }: SourceOptions): Promise<string[]> {
  const visible = files.filter((name) => !name.startsWith("."));
  const named = visible.filter((name) => CONTAINER_FILE.test(name));
  const wanted = joinPath(dataset ?? "").split("/")[0];
  const unknown = visible.filter(
    (name, i) => !named.includes(name) && (name === wanted || (!named[0] && i < MOST_FILES)),
  );
  const answers = await Promise.all(unknown.map((name) => isHdf5At(store, name, signal)));
  return [...named, ...unknown.filter((_, i) => answers[i])];
}

/**
 * For a store that is not Zarr and whose name says nothing: an HDF5 file or a path inside one, a folder or zip that
 * holds one file to open, or N5.
 */
export async function openByContents(store: Store, options: SourceOptions): Promise<Dataset | undefined> {
  const { signal } = options;
  const n5 = openN5(store, options);
  const [isFile, files = [], ...nodes] = await Promise.all([
    isHdf5At(store, "", signal),
    store.listFiles?.(),
    n5.node(""),
    n5.node(joinPath(options.dataset ?? "", "s0")),
    options.dataset && n5.node(joinPath(options.dataset)),
  ]);
  if (isFile) return openFile(addressOf(store), store, "", options);
  if (nodes.some(Boolean)) return openIn(n5, store, nameOf(store), "", options);
  if (files.length === 0) return openAbove(store, options);
  const openable = await openableFiles(store, files, options);
  // An XML or Imaris file refers to the HDF5 files beside it.
  const kinds = [/\.xml$/i, /\.ims$/i].map((kind) => openable.filter((name) => kind.test(name)));
  const [key, ...others] = kinds.find((names) => names.length > 0) ?? openable;
  if (!key) return undefined;
  const path = joinPath(options.dataset ?? "");
  const [first = "", ...rest] = path.split("/");
  const [file, dataset] = files.includes(first) ? [first, rest.join("/")] : [others.length === 0 && key, path];
  // With one file, the tree is that file's own.
  const several = openable.length > 1;
  if (several) options.onContainer?.(treeOfFiles(store, openable, file ? joinPath(file, dataset) : path, signal));
  if (file) {
    const within = { ...options, dataset, ...(several && { onContainer: undefined }) };
    return openFile({ store, key: file, name: file }, subStore(store, file), "", within);
  }
  const message = `${nameOf(store)} holds several files that could be opened (${[key, ...others].slice(0, 5).join(", ")}). Choose one of them.`;
  throw new ProblemError("dataset_path_needed", store.location, message);
}

/** Zarr arrays that are described as N5's are. With `onlyCanonical`, undefined unless the root has canonical `multiscales`. */
export async function openZarrDialect(
  store: Store,
  options: SourceOptions,
  onlyCanonical = false,
): Promise<Dataset | undefined> {
  const { report = () => {}, axes, axisOrder, multiscale, signal } = options;
  const container = await openZarrContainer(store, report, signal);
  if (onlyCanonical && !isObject(omeOf((await container.node(""))?.attributes).multiscales)) return undefined;
  const locate = (path: string) => subStore(store, path).location;
  return openContainer({ container, report, axes, axisOrder, multiscale }, { name: nameOf(store), path: "", locate });
}
