import { cp, link, mkdir, readdir, readFile, realpath, rename, rm } from "node:fs/promises";
import { basename, dirname, join, resolve, sep } from "node:path";
import { forEachLimited } from "../../base/concurrency";
import { OVERVIEW_KEY } from "../../data/overview/format";
import { filesIn } from "./seal";
import { workFolder } from "./work-folders";

const FILES_AT_ONCE = 8;

/** With links followed as far as the path exists. */
export async function truePath(path: string): Promise<string> {
  return realpath(path).catch(async () =>
    dirname(path) === path ? path : join(await truePath(dirname(path)), basename(path)),
  );
}

export const holds = (outer: string, inner: string) =>
  (inner + sep).startsWith(outer.endsWith(sep) ? outer : outer + sep);

async function checkDestination(out: string, plateFolder: string | undefined): Promise<void> {
  const plate = plateFolder && (await truePath(plateFolder));
  if (plate && (holds(plate, out) || holds(out, plate)))
    throw new Error(`${out} is inside the plate or holds it. The plate is never written to; choose another --out.`);
  const entries = await readdir(out).catch((error) => (error.code === "ENOENT" ? [] : undefined));
  const root = await readFile(join(out, "zarr.json"), "utf8").catch(() => "");
  if (entries?.length !== 0 && !root.includes(OVERVIEW_KEY))
    throw new Error(
      `${out} exists and is not an overview, so it is left alone. Move it away, or choose another --out.`,
    );
}

/** Gives `work` a hidden folder beside `out`, and removes what is left of it afterwards. */
export async function inWorkFolder<T>(out: string, work: (folder: string) => Promise<T>): Promise<T> {
  const partial = workFolder(out, "partial");
  try {
    await mkdir(partial, { recursive: true }).catch((error) => {
      throw new Error(`Cannot write in ${dirname(out)} (${error.code}). Choose another place with --out.`);
    });
    return await work(partial);
  } finally {
    await rm(partial, { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
  }
}

export async function replaceFolder(out: string, complete: string): Promise<void> {
  const replaced = workFolder(out, "replaced");
  await rename(out, replaced).catch((error) => error.code === "ENOENT" || Promise.reject(error));
  await rename(complete, out).finally(() => rm(replaced, { recursive: true, force: true, maxRetries: 3 }));
}

/**
 * Has `write` fill a hidden folder beside `out`, which takes its place only when complete.
 * A failure or an interruption leaves `out` as it was.
 */
export async function writeAtomically<T>(
  given: string,
  plateFolder: string | undefined,
  signal: AbortSignal,
  write: (folder: string) => Promise<T>,
): Promise<T> {
  const out = await truePath(resolve(given));
  await checkDestination(out, plateFolder);
  return inWorkFolder(out, async (partial) => {
    const result = await write(partial);
    signal.throwIfAborted();
    await replaceFolder(out, partial);
    return result;
  });
}

/** By hard links where the disk has them. Those take no room, and unlike a symbolic link they outlive the original. */
export async function copyOverview(from: string, to: string): Promise<void> {
  const files = await filesIn(from);
  for (const folder of new Set(files.map(dirname))) await mkdir(join(to, folder), { recursive: true });
  await forEachLimited(files, FILES_AT_ONCE, (file) =>
    link(join(from, file), join(to, file)).catch(() =>
      cp(join(from, file), join(to, file), { preserveTimestamps: true }),
    ),
  );
}
