import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { openSource } from "../../data/formats/open";
import type { Coverage } from "../../data/overview/source-record";
import { FileStore } from "../../data/stores/file-store";
import { kindOfLocalFile, localPathOf, nodeStoreOf } from "../../data/stores/node-source";
import type { BucketFlags } from "../bucket/aws-settings";
import { BUCKET_OPTIONS, BUCKET_USAGE, bucketSourceOf, type SourceAccess } from "../source-access";
import { progressOf, say, UsageError } from "../terminal";
import { truePath, writeAtomically } from "./destination";
import { indexPlate } from "./index-plate";
import { indexScreen, type Part } from "./index-screen";
import { interruptibly } from "./interruption";
import { storeOfAccess } from "./places";
import { accessOpener } from "./screen-plates";
import { Threads } from "./threads";
import { removeAbandoned } from "./work-folders";

export const INDEX_USAGE = `zarrscope index <source> [options]
  Writes the overview that lets a large plate open at once. <source> is a path or a URL: one plate,
  or a screen, which is a list or a folder of plates. A screen's plates are indexed unless they are
  up to date, and then the screen itself.

  --out DIR          where to write it (default: <source>.overview, where the viewer looks)
  --acquisition ID   only this acquisition; may be repeated
  --z N or FROM:TO   only this plane, or these planes, both ends included
  --t N or FROM:TO   only these time points
  --part N/COUNT     only this share of a screen's plates, from 1; a last call without it joins them
  --force            index a screen's plates even if they are up to date
  --quick            tell what is up to date by a few fields, without the dates of a plate's files
  --jobs N           threads (default: one for each core)
${BUCKET_USAGE}`;

function parseRange(flag: string, text: string | undefined): [number, number] | undefined {
  if (text === undefined) return undefined;
  const [, from, to = from] = /^(\d+)(?:[:-](\d+))?$/.exec(text.trim()) ?? [];
  if (from === undefined || Number(to) < Number(from))
    throw new UsageError(`--${flag} takes an index or FROM:TO, not "${text}".`);
  return [Number(from), Number(to)];
}

function parseWhole(flag: string, text: string, least: number): number {
  if (!/^\d+$/.test(text) || Number(text) < least)
    throw new UsageError(`--${flag} takes a whole number from ${least}, not "${text}".`);
  return Number(text);
}

function parsePart(text: string): Part {
  const [, number = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(text.trim())?.map(Number) ?? [];
  if (number < 1 || number > count)
    throw new UsageError(`--part takes N/COUNT, with N from 1 to COUNT, such as 3/50; not "${text}".`);
  return { number, count };
}

function withThreads<T>(
  jobs: number,
  interrupted: string,
  work: (threads: Threads, signal: AbortSignal) => Promise<T>,
) {
  return interruptibly(interrupted, async (signal) => {
    const threads = new Threads(jobs, signal);
    return work(threads, signal).finally(() => threads.stop());
  });
}

async function indexOnePlate(
  access: SourceAccess,
  out: string,
  plateFolder: string | undefined,
  coverage: Coverage,
  jobs: number,
) {
  const started = performance.now();
  const warn = (message: string) => say(`Warning: ${message}`);
  await removeAbandoned([await truePath(resolve(out))]);
  const fields = await withThreads(jobs, "Interrupted. Nothing was written.", (threads, signal) =>
    writeAtomically(out, plateFolder, signal, (folder) =>
      indexPlate({ access, folder, coverage, threads, signal, progress: progressOf, warn }),
    ),
  );
  say(`Indexed ${fields} fields in ${((performance.now() - started) / 1000).toFixed(1)} s.`);
}

/** The folder or list on this computer. Undefined for a source beside which the viewer would find nothing of ours. */
function writablePathOf(source: string): string | undefined {
  const store = nodeStoreOf(source);
  if (store instanceof FileStore) return store.location;
  const file = store.asFolder;
  return file instanceof FileStore && kindOfLocalFile(file.location) !== "zip" ? file.location : undefined;
}

function sayWhereToCopy(out: string, source: string, flags: BucketFlags): void {
  const inBucket = bucketSourceOf(source, flags)?.source.replace(/\/+$/, "");
  if (inBucket) say(`The bucket is never written to. Copy ${out} to ${inBucket}.overview, where the viewer looks.`);
}

export async function indexCommand(args: string[]): Promise<number> {
  const text = { type: "string" } as const;
  const flag = { type: "boolean", default: false } as const;
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      out: text,
      z: text,
      t: text,
      jobs: text,
      acquisition: { ...text, multiple: true },
      part: text,
      force: flag,
      quick: flag,
      ...BUCKET_OPTIONS,
    },
  });
  const [source] = positionals;
  if (source === undefined || positionals.length > 1)
    throw new UsageError("Give one plate, or one list or folder of plates.");
  const coverage = {
    acquisitions: values.acquisition?.flatMap((ids) => ids.split(",")).map((id) => parseWhole("acquisition", id, 0)),
    z: parseRange("z", values.z),
    t: parseRange("t", values.t),
  };
  const { force, quick } = values;
  const jobs = values.jobs === undefined ? availableParallelism() : parseWhole("jobs", values.jobs, 1);
  const part = values.part === undefined ? undefined : parsePart(values.part);
  const folder = writablePathOf(source);
  const out = values.out ?? (folder && `${folder}.overview`);
  if (!out) throw new UsageError("Nothing can be written beside a source at a URL or in a zip. Say where with --out.");
  if (/^[a-z][\w+-]+:\/\//i.test(out))
    throw new UsageError("--out takes a folder on this computer. Copy that to the source's side afterwards.");

  const accessTo = accessOpener(values);
  const access = await accessTo(source);
  const notices: string[] = [];
  const { root } = await openSource(storeOfAccess(access), { report: ({ message }) => notices.push(message) });
  if (root.kind !== "screen") {
    if (part) throw new UsageError("--part shares out the plates of a list or a folder, and this is neither.");
    // Refuses flags for a bucket that would do nothing.
    bucketSourceOf(source, values);
    await indexOnePlate(access, out, folder, coverage, jobs);
    sayWhereToCopy(out, source, values);
    console.log(out);
    return 0;
  }

  if (!folder && (localPathOf(source) !== undefined || /\.(zip|ozx)([/?]|$)/i.test(source)))
    throw new Error(
      "The viewer looks for no overview beside a screen in a zip. Unpack it, and index the folder or list.",
    );
  for (const notice of notices) say(`Warning: ${notice}`);
  const interrupted = "Interrupted. The plates that were finished are kept, and the same call carries on from there.";
  const { written, failed } = await withThreads(jobs, interrupted, (threads, signal) =>
    indexScreen(root.screen, { out, coverage, part, force, quick, accessTo, threads, signal }),
  );
  if (written) {
    if (!folder) say(`Copy ${out} to ${source.replace(/\/*(\?.*)?$/s, "")}.overview, where the viewer looks.`);
    console.log(out);
  }
  return failed > 0 ? 2 : 0;
}
