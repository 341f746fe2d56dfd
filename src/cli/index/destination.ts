import { mkdir, readdir, readFile, realpath, rename, rm } from "node:fs/promises";
import { basename, dirname, join, resolve, sep } from "node:path";
import { OVERVIEW_KEY } from "../../data/overview/format";
import { removeAbandoned, workFolder } from "./work-folders";

const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK"];

/** With links followed as far as the path exists. */
async function truePath(path: string): Promise<string> {
  return realpath(path).catch(async () =>
    dirname(path) === path ? path : join(await truePath(dirname(path)), basename(path)),
  );
}

const holds = (outer: string, inner: string) => (inner + sep).startsWith(outer.endsWith(sep) ? outer : outer + sep);

async function checkDestination(out: string, plateFolder: string | undefined): Promise<void> {
  const plate = plateFolder && (await truePath(plateFolder));
  if (plate && (holds(plate, out) || holds(out, plate)))
    throw new Error(`${out} is inside the plate or holds it. The plate is never written to; choose another --out.`);
  const entries = await readdir(out).catch((error) => (error.code === "ENOENT" ? [] : undefined));
  const root = await readFile(join(out, "zarr.json"), "utf8").catch(() => "");
  if (entries?.length !== 0 && !root.includes(OVERVIEW_KEY))
    throw new Error(`${out} exists and is not an overview, so it is left alone. Choose another --out.`);
}

/**
 * Has `write` fill a hidden folder beside `out`, which takes its place only when complete.
 * A failure or an interruption leaves `out` as it was.
 */
export async function writeAtomically<T>(
  given: string,
  plateFolder: string | undefined,
  write: (folder: string, signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const out = await truePath(resolve(given));
  await checkDestination(out, plateFolder);
  await removeAbandoned(out);
  const [partial, replaced] = [workFolder(out, "partial"), workFolder(out, "replaced")];
  const interruption = new AbortController();
  const interrupt = () => interruption.abort(new Error("Interrupted. Nothing was written."));
  // Not `once`: a closing terminal and npx both send a signal twice, and the second would end the clearing up.
  for (const name of ENDING_SIGNALS) process.on(name, interrupt);
  try {
    await mkdir(partial, { recursive: true }).catch((error) => {
      throw new Error(`Cannot write in ${dirname(out)} (${error.code}). Choose another place with --out.`);
    });
    const result = await write(partial, interruption.signal);
    interruption.signal.throwIfAborted();
    await rename(out, replaced).catch((error) => error.code === "ENOENT" || Promise.reject(error));
    await rename(partial, out);
    return result;
  } finally {
    for (const folder of [partial, replaced]) await rm(folder, { recursive: true, force: true, maxRetries: 3 });
    for (const name of ENDING_SIGNALS) process.off(name, interrupt);
  }
}
