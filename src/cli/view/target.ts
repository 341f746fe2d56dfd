import { existsSync } from "node:fs";
import { access, constants, readdir, readFile, realpath, stat } from "node:fs/promises";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { hasSourceEnding } from "../../data/formats/list";
import { companionsOf } from "../../data/formats/open";
import { openScreen } from "../../data/formats/open-screen";
import { isDataFileName } from "../../data/stores/file-kind";
import { kindOfLocalFile, localPathOf, nodeStoreOf } from "../../data/stores/node-source";
import { METADATA_FILE } from "../../data/stores/source";
import { plainSource } from "../../data/stores/source-forms";
import type { Example } from "../../ui/host";
import { say } from "../terminal";
import { listTarget, type StoreRoots } from "./screen-target";
import { dataUrl, type Target } from "./served";

const METADATA = ["zarr.json", ".zattrs", ".zgroup", ".zarray", "attributes.json"];

/** Whether a file is data that has paths inside it. */
function isArchive(file: string): boolean {
  if (isDataFileName(file)) return true;
  const kind = kindOfLocalFile(file);
  return kind === "zip" || typeof kind === "object";
}

const isStore = (folder: string) => METADATA.some((name) => existsSync(join(folder, name)));

async function missing(path: string, nearest: string): Promise<Error> {
  const wanted = relative(nearest, path).split(sep)[0]!;
  const names = await readdir(nearest).catch(() => []);
  const alike = names.filter((name) => name.toLowerCase().startsWith(wanted.toLowerCase().slice(0, 4))).slice(0, 3);
  const hint = alike.length > 0 ? `Did you mean ${alike.join(" or ")}?` : "Check the spelling and the current folder.";
  return new Error(`${path} does not exist: there is no "${wanted}" in ${nearest}. ${hint}`);
}

/** A link counts only if it leads to a store, so that one to a home folder does not serve all of that. */
async function storesIn(folder: string, name: string): Promise<{ examples: Example[]; links: Map<string, string> }> {
  const examples: Example[] = [];
  const links = new Map<string, string>();
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    const real = entry.isSymbolicLink() ? await realpath(path).catch(() => undefined) : path;
    if (real === undefined) {
      say(`${path} is left out: it is a link to something that is missing or may not be read.`);
      continue;
    }
    const kind = entry.isSymbolicLink() ? await stat(real) : entry;
    if (!(kind.isDirectory() ? isStore(real) : kind.isFile() && isArchive(real))) continue;
    if (entry.isSymbolicLink()) links.set(entry.name, real);
    if (!entry.name.endsWith(".overview"))
      examples.push({ name: entry.name, description: "", source: dataUrl(name, entry.name) });
  }
  return { examples, links };
}

/** `folder` is the one that its roots are named in. */
async function storeTarget(given: string): Promise<Target & { folder: string }> {
  const path = resolve(given).replace(METADATA_FILE, "");
  let existing = path;
  while (!existsSync(existing) && existing !== dirname(existing)) existing = dirname(existing);
  const info = await stat(existing);
  // Only an archive has paths inside it.
  if (existing !== path && !(info.isFile() && isArchive(existing))) throw await missing(path, existing);
  await access(existing, constants.R_OK).catch(() => {
    throw new Error(`${existing} may not be read by this user. Check its permissions.`);
  });
  const name = basename(existing) || "root";
  const real = await realpath(existing);
  // What is served from beside the path keeps its own name, so a symbolic link there is refused.
  const around = await realpath(dirname(existing));
  const roots = new Map([[name, real]]);
  const folder = dirname(existing);
  const source = dataUrl(name, ...(existing === path ? [] : relative(existing, path).split(sep)));

  if (!info.isDirectory()) {
    if (info.isFile() && (isArchive(existing) || /\.json$/i.test(name) || kindOfLocalFile(existing) === "references"))
      return { folder, roots, source, description: existing };
    const companions = info.isFile() && (await companionsOf(name, () => readFile(existing, "utf8")));
    if (companions) {
      for (const other of companions) roots.set(other, join(around, other));
      return { folder, roots, source, description: `${existing} and its data` };
    }
    const advice = /\.(tiff?|btf)$/i.test(name)
      ? "TIFF and OME-TIFF are not read; convert it to OME-Zarr, for example with bioformats2raw."
      : "Give the folder of an OME-Zarr store, a zip of one, an HDF5 file, or a list of plates.";
    throw new Error(`${existing} is not a kind of file that Zarrscope shows. ${advice}`);
  }
  if (isStore(real)) {
    // Where "zarrscope index" puts a plate's overview, and the viewer looks for it.
    const overview = join(around, `${name}.overview`);
    if (!isStore(overview)) return { folder, roots, source, description: existing };
    return {
      folder,
      roots: roots.set(`${name}.overview`, overview),
      source,
      description: `${existing} and its overview`,
    };
  }
  const { examples, links } = await storesIn(real, name);
  if (examples.length > 0) return { folder, roots, links, examples, description: existing };
  throw new Error(
    `${existing} is not a Zarr store, and has none directly inside it: there is no zarr.json, .zattrs or .zarray. Give the folder that holds one.`,
  );
}

/** A list may name anything on the disk, and only stores are served for it. */
const rootsOfEntry: StoreRoots = async (path) => {
  const target = await storeTarget(path);
  if (target.examples) throw new Error(`${path} is a folder of stores. A list has to name each of them.`);
  if (/\.json$/i.test(path) && !METADATA_FILE.test(path) && kindOfLocalFile(path) !== "references")
    throw new Error(`${path} is not a reference file.`);
  return target;
};

async function localTarget(given: string): Promise<Target> {
  const path = resolve(given);
  const info = await stat(path).catch(() => undefined);
  const isKnownFile = info?.isFile() && (hasSourceEnding(path) || METADATA_FILE.test(path) || kindOfLocalFile(path));
  const opened = info && !isKnownFile ? await openScreen(nodeStoreOf(path)) : undefined;
  if (!opened) return storeTarget(given);
  if (info!.isFile()) return listTarget(path, opened, rootsOfEntry);
  const target = await storeTarget(given);
  const name = basename(path) || "root";
  const { links } = await storesIn(await realpath(path), name);
  target.roots.set(`${name}.overview`, join(await realpath(dirname(path)), `${name}.overview`));
  return { ...target, links, source: `${dataUrl(name)}/`, description: `the plates in ${path}` };
}

export async function targetOf(given: string | undefined): Promise<Target> {
  if (given === undefined) return { roots: new Map(), description: "the viewer" };
  const path = /^https?:.*#!/is.test(given) ? undefined : localPathOf(given);
  if (path !== undefined) return localTarget(path);
  return { roots: new Map(), source: given.includes("#!") ? given : plainSource(given), description: "the viewer" };
}
