import { parseArgs } from "node:util";
import { type Problem, ProblemError, toProblem } from "../base/problem";
import { nodeStoreOf } from "../data/stores/node-source";
import { assumptionsAbout } from "../data/validate/outline/assumptions";
import { reportText } from "../data/validate/report-text";
import { type Progress, validateStore } from "../data/validate/validate-store";
import { reviewPixels } from "../engine/opening/off-screen";
import { accessTo, BUCKET_OPTIONS, BUCKET_USAGE, transportOf } from "./source-access";
import { printable, say, UsageError } from "./terminal";

export const VALIDATE_USAGE = `zarrscope validate <source> [options]
  Checks an OME-Zarr store against the specification. <source> is a path, a zip or a URL.
  Of a list or a folder of plates, it checks each plate.
  Exit status: 0 valid, 1 invalid, 2 unreadable or wrong call.

  --json             print the report as JSON
  --shallow          check only the root's own metadata
  --chunks MODE      a sample of each level's chunks is read: "auto" decodes them, though only a
                     share on a large plate (default); "decode" decodes each; "all" decodes every
                     chunk of the store; "skip" reads none
${BUCKET_USAGE}`;

const CHUNK_MODES = ["auto", "decode", "all", "skip"] as const;
const NOT_ZARR = ["not_zarr", "not_found"];
const REDRAW_MS = 100;

/** One line that updates. A log gets none. */
function progressLine(): (progress: Progress) => void {
  let last = performance.now();
  return ({ done, total, nodes }) => {
    if (performance.now() - last < REDRAW_MS) return;
    last = performance.now();
    process.stderr.write(`\r\x1b[KChecking: ${total > 0 ? `${done} of ${total}, ` : ""}${nodes} nodes`);
  };
}

export async function validateCommand(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      json: { type: "boolean" },
      shallow: { type: "boolean" },
      chunks: { type: "string", default: "auto" },
      ...BUCKET_OPTIONS,
    },
  });
  const [source] = positionals;
  if (source === undefined || positionals.length > 1) throw new UsageError("Give one store.");
  const chunks = CHUNK_MODES.find((mode) => mode === values.chunks);
  if (!chunks) throw new UsageError(`--chunks takes ${CHUNK_MODES.join(", ")}, not "${values.chunks}".`);

  // A job that parses the output gets JSON whatever happens.
  function fail(error: unknown, assumed: Problem[] = []): never {
    const problems = [toProblem(error, source!), ...assumed];
    const unread = { source, valid: false, complete: false, problems, advice: [] };
    if (values.json) console.log(JSON.stringify(unread, null, 2));
    throw error;
  }
  const access = await accessTo(source, values).catch((error) =>
    error instanceof UsageError ? Promise.reject(error) : fail(error),
  );
  const transport = transportOf(access);
  const store = nodeStoreOf(access.source, transport);
  const onProgress = process.stderr.isTTY ? progressLine() : undefined;
  const report = await validateStore(
    store,
    { ...transport, deep: !values.shallow, chunks, onProgress },
    { reviewPixels },
  )
    .finally(() => onProgress && process.stderr.write("\r\x1b[K"))
    .catch(async (error) => {
      // N5 and HDF5 have no rules to be held to, but what the viewer assumes of them is worth knowing.
      const assumed =
        error instanceof ProblemError && NOT_ZARR.includes(error.code) ? await assumptionsAbout(store) : [];
      if (!values.json)
        for (const { code, path, message } of assumed) say(`${code}${path && ` in ${path}`}: ${message}`);
      return fail(error, assumed);
    });
  console.log(values.json ? JSON.stringify(report, null, 2) : printable(reportText(report)));
  return !report.complete ? 2 : report.valid ? 0 : 1;
}
