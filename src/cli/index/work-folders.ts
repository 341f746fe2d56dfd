// The hidden folders beside an overview that is being written. Their names say whose they are.
import { createHash } from "node:crypto";
import { readdir, rm, stat } from "node:fs/promises";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";

const COMPUTER = createHash("sha256").update(hostname()).digest("hex").slice(0, 8);
const WORK_FOLDER = /^\.(.+)\.(?:partial|replaced)-([0-9a-f]{8})(?:-(\d+))?$/s;
/** On a shared disk, another computer's run cannot be asked whether it lives. None takes this long. */
const ABANDONED_AFTER_MS = 7 * 24 * 3600_000;

export function workFolder(out: string, kind: "partial" | "replaced"): string {
  return join(dirname(out), `.${basename(out)}.${kind}-${COMPUTER}-${process.pid}`);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}

/** Removes what runs that were killed have left beside each of `outs`. What cannot be removed is no reason to stop. */
export async function removeAbandoned(outs: string[]): Promise<void> {
  const wanted = new Set(outs);
  for (const parent of new Set(outs.map(dirname))) {
    for (const name of await readdir(parent).catch(() => [])) {
      const [, out, computer, pid] = WORK_FOLDER.exec(name) ?? [];
      if (out === undefined || !wanted.has(join(parent, out))) continue;
      const folder = join(parent, name);
      const isOld = () =>
        stat(folder).then(
          ({ mtimeMs }) => Date.now() - mtimeMs > ABANDONED_AFTER_MS,
          () => false,
        );
      const abandoned =
        computer === COMPUTER && pid ? Number(pid) === process.pid || !isRunning(Number(pid)) : await isOld();
      if (abandoned) await rm(folder, { recursive: true, force: true }).catch(() => {});
    }
  }
}
