import { existsSync } from "node:fs";
import { access, constants, readdir, readFile, realpath, stat } from "node:fs/promises";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { companionsOf } from "../../data/formats/open";
import { isDataFileName } from "../../data/stores/file-kind";
import { kindOfLocalFile, localPathOf } from "../../data/stores/node-source";
import { METADATA_FILE } from "../../data/stores/source";
import { plainSource } from "../../data/stores/source-forms";
import type { Example } from "../../ui/host";
import { say } from "../terminal";
import type { BucketProxy } from "./bucket-proxy";

/** What the command was asked to show. */
export interface Target {
  /** Real paths, by their name under /data/. With `bucket`, keys in that. */
  roots: Map<string, string>;
  /** In a folder of stores: the real path of each store that is only linked there, by the link's name. */
  links?: Map<string, string>;
  bucket?: BucketProxy;
  /** For the link. Without one, the start page shows. */
  source?: string;
  /** The stores in a folder that is not one itself. */
  examples?: Example[];
  description: string;
}

const METADATA = ["zarr.json", ".zattrs", ".zgroup", ".zarray", "attributes.json"];

/** Whether a file is data that has paths inside it. */
function isArchive(file: string): boolean {
  if (isDataFileName(file)) return true;
  const kind = kindOfLocalFile(file);
  return kind === "zip" || typeof kind === "object";
}

const isStore = (folder: string) => METADATA.some((name) => existsSync(join(folder, name)));
export const dataUrl = (...names: string[]) => ["data", ...names.map(encodeURIComponent)].join("/");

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

async function localTarget(given: string): Promise<Target> {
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
  const source = dataUrl(name, ...(existing === path ? [] : relative(existing, path).split(sep)));

  if (!info.isDirectory()) {
    if (info.isFile() && (isArchive(existing) || /\.json$/i.test(name) || kindOfLocalFile(existing) === "references"))
      return { roots, source, description: existing };
    const companions = info.isFile() && (await companionsOf(name, () => readFile(existing, "utf8")));
    if (companions) {
      for (const other of companions) roots.set(other, join(around, other));
      return { roots, source, description: `${existing} and its data` };
    }
    const advice = /\.(tiff?|btf)$/i.test(name)
      ? "TIFF and OME-TIFF are not read; convert it to OME-Zarr, for example with bioformats2raw."
      : "Give the folder of an OME-Zarr store, a zip of one, or an HDF5 file.";
    throw new Error(`${existing} is not a kind of file that Zarrscope shows. ${advice}`);
  }
  if (isStore(real)) {
    // Where "zarrscope index" puts a plate's overview, and the viewer looks for it.
    const overview = join(around, `${name}.overview`);
    if (!isStore(overview)) return { roots, source, description: existing };
    return { roots: roots.set(`${name}.overview`, overview), source, description: `${existing} and its overview` };
  }
  const { examples, links } = await storesIn(real, name);
  if (examples.length > 0) return { roots, links, examples, description: existing };
  throw new Error(
    `${existing} is not a Zarr store, and has none directly inside it: there is no zarr.json, .zattrs or .zarray. Give the folder that holds one.`,
  );
}

export async function targetOf(given: string | undefined): Promise<Target> {
  if (given === undefined) return { roots: new Map(), description: "the viewer" };
  const path = /^https?:.*#!/is.test(given) ? undefined : localPathOf(given);
  if (path !== undefined) return localTarget(path);
  return { roots: new Map(), source: given.includes("#!") ? given : plainSource(given), description: "the viewer" };
}
