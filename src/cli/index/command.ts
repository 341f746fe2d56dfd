import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { FileStore } from "../../data/stores/file-store";
import { nodeStoreOf } from "../../data/stores/node-source";
import { accessTo, BUCKET_OPTIONS, BUCKET_USAGE, bucketSourceOf } from "../source-access";
import { say, UsageError } from "../terminal";
import { writeAtomically } from "./destination";
import { indexPlate } from "./index-plate";

export const INDEX_USAGE = `zarrscope index <plate> [options]
  Writes the overview that lets a large plate open at once. <plate> is a path or a URL.

  --out DIR          where to write it (default: <plate>.overview, where the viewer looks)
  --acquisition ID   only this acquisition; may be repeated
  --z N or FROM:TO   only this plane, or these planes, both ends included
  --t N or FROM:TO   only these time points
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

export async function indexCommand(args: string[]): Promise<number> {
  const text = { type: "string" } as const;
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { out: text, z: text, t: text, jobs: text, acquisition: { ...text, multiple: true }, ...BUCKET_OPTIONS },
  });
  const [source] = positionals;
  if (source === undefined || positionals.length > 1) throw new UsageError("Give one plate.");
  const options = {
    acquisitions: values.acquisition?.flatMap((ids) => ids.split(",")).map((id) => parseWhole("acquisition", id, 0)),
    z: parseRange("z", values.z),
    t: parseRange("t", values.t),
    jobs: values.jobs === undefined ? availableParallelism() : parseWhole("jobs", values.jobs, 1),
  };
  const store = nodeStoreOf(source);
  const plateFolder = store instanceof FileStore ? store.location : undefined;
  const out = values.out ?? (plateFolder && `${plateFolder}.overview`);
  if (!out) throw new UsageError("Nothing can be written beside a plate at a URL. Say where with --out.");
  if (/^[a-z][\w+-]+:\/\//i.test(out))
    throw new UsageError("--out takes a folder on this computer. Copy that to the plate's side afterwards.");
  const access = await accessTo(source, values);

  const started = performance.now();
  const fields = await writeAtomically(out, plateFolder, (folder, signal) =>
    indexPlate({ ...options, access, folder, signal }),
  );
  say(`Indexed ${fields} fields in ${((performance.now() - started) / 1000).toFixed(1)} s.`);
  const inBucket = bucketSourceOf(source, values)?.source.replace(/\/+$/, "");
  if (inBucket) say(`The bucket is never written to. Copy ${out} to ${inBucket}.overview, where the viewer looks.`);
  console.log(out);
  return 0;
}
