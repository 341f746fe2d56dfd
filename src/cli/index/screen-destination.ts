// The folder of a screen's overview. It is changed in place, since parts of a job array may be writing plates' overviews
// into it. A mosaic's name says what it holds, so the index is the only file whose contents ever change.
import { mkdir, readdir, readFile, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { INDEX_FILE } from "../../data/overview/format";
import { KEPT_OVERVIEWS, SCREEN_OVERVIEW_KEY } from "../../data/overview/screen/format";
import { holds } from "./destination";
import type { Target } from "./screen-plates";

const MOSAIC = /^mosaic-[0-9a-f]{24}$/;
const KEPT_OVERVIEW = /^[\w-]*-[0-9a-f]{24}$/;

export const mosaicName = (digest: string) => `mosaic-${digest}`;

export function checkOutsideOf({ realPath, source }: Target, out: string): void {
  if (realPath && (holds(realPath, out) || holds(out, realPath)))
    throw new Error(`${out} is inside ${source} or holds it. Plates are never written to; choose another --out.`);
}

export async function checkScreenDestination(out: string): Promise<void> {
  const names = await readdir(out).catch((error) => (error.code === "ENOENT" ? [] : undefined));
  const root = await readFile(join(out, "zarr.json"), "utf8").catch(() => "");
  // Parts leave it without a root document, and so may a kill. A mosaic vouches for one that is damaged.
  const isOwn = (name: string) =>
    name === KEPT_OVERVIEWS ||
    MOSAIC.test(name) ||
    ([INDEX_FILE, "zarr.json"].includes(name) && names?.some((other) => MOSAIC.test(other)));
  if (!root.includes(SCREEN_OVERVIEW_KEY) && !names?.every(isOwn))
    throw new Error(`${out} exists and is not a screen's overview, so it is left alone. Choose another --out.`);
}

async function isSameFile(a: string, b: string): Promise<boolean> {
  const [first, second] = await Promise.all([a, b].map((file) => readFile(file).catch(() => undefined)));
  return first !== undefined && second !== undefined && first.equals(second);
}

async function removeOthers(folder: string, own: RegExp, wanted: (name: string) => boolean): Promise<void> {
  for (const name of await readdir(folder).catch(() => []))
    if (own.test(name) && !wanted(name)) await rm(join(folder, name), { recursive: true, force: true });
}

/**
 * Moves what is new from `partial` into `out`, in an order that leaves a sound overview wherever it is cut short. Then
 * removes the mosaics that are not `needed`. Says whether anything was new.
 */
export async function commitScreen(partial: string, out: string, needed: Set<string>): Promise<boolean> {
  await mkdir(out, { recursive: true });
  let changed = false;
  for (const name of (await readdir(partial)).filter((own) => MOSAIC.test(own))) {
    await rename(join(out, name), join(partial, `replaced-${name}`)).catch(() => {});
    await rename(join(partial, name), join(out, name));
    changed = true;
  }
  for (const name of [INDEX_FILE, "zarr.json"]) {
    if (await isSameFile(join(partial, name), join(out, name))) continue;
    await rename(join(partial, name), join(out, name));
    changed = true;
  }
  await removeOthers(out, MOSAIC, (name) => needed.has(name));
  return changed;
}

/** Removes the overviews inside `out` of plates that have left the list, or now have one beside them. */
export function removeKeptOverviews(out: string, needed: Set<string | undefined>): Promise<void> {
  return removeOthers(join(out, KEPT_OVERVIEWS), KEPT_OVERVIEW, (name) => needed.has(`${KEPT_OVERVIEWS}/${name}`));
}
