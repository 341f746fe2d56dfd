// Runs the built command, as a user would.
import { type ChildProcess, execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The promise also has `child`, the running process. */
export function zarrscope(...args) {
  let child: ChildProcess;
  const ended = new Promise((resolve) => {
    child = execFile(process.execPath, ["dist/lib/node/cli.js", ...args], (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
  return Object.assign(ended, { child });
}

/** Changes when any name or byte under the folder does. */
export function digestOf(folder) {
  const hash = createHash("sha256");
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true });
  for (const [path, isFile] of entries.map((entry) => [join(entry.parentPath, entry.name), entry.isFile()]).sort()) {
    hash.update(path.slice(folder.length)).update(isFile ? readFileSync(path) : "");
  }
  return hash.digest("hex");
}
