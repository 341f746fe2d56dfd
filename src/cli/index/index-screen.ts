import { resolve } from "node:path";
import { forEachLimited } from "../../base/concurrency";
import { messageOf } from "../../base/problem";
import type { Coverage } from "../../data/overview/source-record";
import type { Screen, ScreenEntry } from "../../model/screen";
import type { SourceAccess } from "../source-access";
import { progressOf, say } from "../terminal";
import { copyOverview, truePath, writeAtomically } from "./destination";
import { indexPlate } from "./index-plate";
import { type IndexedPlate, joinScreen } from "./join-screen";
import { checkOutsideOf, checkScreenDestination, removeKeptOverviews } from "./screen-destination";
import { type Target, targetsOf } from "./screen-plates";
import { readStamp } from "./seal";
import type { Threads } from "./threads";
import type { Finding } from "./up-to-date";
import { removeAbandoned } from "./work-folders";

const NAMES_IN_A_LINE = 20;
const COPIES_AT_ONCE = 4;

/** One task of a job array, counted from 1. */
export interface Part {
  number: number;
  count: number;
}

export interface ScreenOptions {
  out: string;
  coverage: Coverage;
  part: Part | undefined;
  force: boolean;
  quick: boolean;
  accessTo(source: string): Promise<SourceAccess>;
  threads: Threads;
  signal: AbortSignal;
}

type PlateFinding = Extract<Finding, { isPlate: true }> & { access: SourceAccess };

const counted = (count: number, one: string, many = `${one}s`) => `${count} ${count === 1 ? one : many}`;

function namesOf(entries: ScreenEntry[]): string {
  const names = entries.slice(0, NAMES_IN_A_LINE).map(({ name }) => name);
  return names.join(", ") + (entries.length > names.length ? ` and ${entries.length - names.length} more` : "");
}

/** Brings the overviews of a screen's plates up to date. A plate that fails costs only itself. */
class PlateRun {
  readonly plates = new Map<ScreenEntry, IndexedPlate>();
  readonly others: ScreenEntry[] = [];
  readonly failed = new Set<ScreenEntry>();
  /** Those whose overview this run has written. */
  readonly renewed = new Set<ScreenEntry>();

  constructor(private readonly options: ScreenOptions) {}

  readonly fail = (entries: ScreenEntry[], error: unknown): void => {
    this.options.signal.throwIfAborted();
    const names = namesOf(entries);
    const message = messageOf(error);
    say(`Error: ${message.startsWith(`${names}: `) ? message : `${names}: ${message}`}`);
    for (const entry of entries) {
      this.failed.add(entry);
      this.plates.delete(entry);
      this.renewed.delete(entry);
    }
  };

  async run(targets: Target[]): Promise<void> {
    const findings = await this.#examine(targets);
    for (const target of findings.keys()) checkOutsideOf(target, this.options.out);
    const due = [...findings.values()].filter(({ current }) => !current).length;
    let begun = 0;
    for (const target of targets) {
      const finding = findings.get(target);
      if (!finding) continue;
      try {
        const current = finding.current ?? (await this.#index(target, finding, `${++begun} of ${due}`));
        await this.#share(target, finding, current);
      } catch (error) {
        this.fail(entriesOf(target), error);
      }
    }
  }

  async #examine(targets: Target[]): Promise<Map<Target, PlateFinding>> {
    const { threads, coverage, force, quick, accessTo } = this.options;
    const findings = new Map<Target, PlateFinding>();
    const advance = fleetingProgress("Checking plates", targets.length);
    await forEachLimited(targets, threads.capacity, async (target) => {
      try {
        if (target.failure) throw target.failure;
        const access = await accessTo(target.source);
        const aliases = target.members.map(({ path, folder }) => ({ path, folder }));
        const { realPath, readOnly } = target;
        const finding = await threads.call("examine", { access, realPath, readOnly, aliases, coverage, force, quick });
        if (finding.isPlate) findings.set(target, { ...finding, access });
        else this.others.push(...entriesOf(target));
      } catch (error) {
        this.fail(entriesOf(target), error);
      }
      advance();
    });
    return findings;
  }

  async #index({ members, realPath }: Target, { access }: PlateFinding, position: string) {
    const { threads, coverage, signal } = this.options;
    const { entry, folder: out } = members[0]!;
    const started = performance.now();
    const fields = await writeAtomically(out, realPath, signal, (folder) =>
      indexPlate({
        access,
        folder,
        coverage,
        threads,
        signal,
        progress: (label, total) => fleetingProgress(`${entry.name} (${position}): ${label}`, total),
        warn: (message) => say(`Warning: ${entry.name}: ${message}`),
      }),
    );
    const seconds = ((performance.now() - started) / 1000).toFixed(1);
    say(`${entry.name} (${position}): indexed ${counted(fields, "field")} in ${seconds} s.`);
    return { place: { folder: out }, stamp: await readStamp(out) };
  }

  /** Gives every address of the plate the overview that one of them has. */
  async #share(
    target: Target,
    { lacking, isBeside }: PlateFinding,
    { place, stamp }: NonNullable<PlateFinding["current"]>,
  ) {
    const { signal } = this.options;
    const due = new Set(lacking);
    const copied = new Map<string, Promise<void>>();
    const copy = async (from: string, to: string) => {
      if ((await truePath(from)) === (await truePath(to))) return;
      await writeAtomically(to, target.realPath, signal, (partial) => copyOverview(from, partial));
    };
    await forEachLimited(target.members, COPIES_AT_ONCE, async ({ entry, folder, kept }) => {
      try {
        if ("folder" in place && due.has(folder)) {
          const real = await truePath(folder);
          if (!copied.has(real)) copied.set(real, copy(place.folder, folder));
          await copied.get(real);
          this.renewed.add(entry);
        }
        this.plates.set(entry, { entry, place, stamp, kept: isBeside ? undefined : kept });
      } catch (error) {
        this.fail([entry], error);
      }
    });
  }
}

const entriesOf = ({ members }: Target) => members.map(({ entry }) => entry);

/** On a terminal only. In a log, a line for each plate says enough. */
function fleetingProgress(label: string, total: number): () => void {
  const advance = progressOf(label, total);
  let done = 0;
  return () => {
    if (process.stderr.isTTY && ++done < total) advance();
  };
}

function summarise({ plates, renewed, others, failed }: PlateRun, screen: Screen, out: string): void {
  const inOrder = (wanted: Set<ScreenEntry>) => screen.entries.filter((entry) => wanted.has(entry));
  if (others.length > 0) {
    const count = counted(others.length, "entry is no plate, and needs", "entries are no plates, and need");
    say(`${count} no overview: ${namesOf(inOrder(new Set(others)))}.`);
  }
  const kept = [...plates.values()].filter((plate) => plate.kept).length;
  if (kept > 0)
    say(
      `Nothing can be written beside ${counted(kept, "plate")}. The viewer finds ${kept === 1 ? "its overview" : "their overviews"} inside ${out}.`,
    );
  say(`Indexed ${counted(renewed.size, "plate")}; ${plates.size - renewed.size} up to date already.`);
  if (failed.size > 0)
    say(`Left out ${counted(failed.size, "entry", "entries")} with errors: ${namesOf(inOrder(failed))}.`);
}

export async function indexScreen(
  screen: Screen,
  options: ScreenOptions,
): Promise<{ written: boolean; failed: number }> {
  const { part, force, threads, signal } = options;
  const out = await truePath(resolve(options.out));
  await checkScreenDestination(out);
  const all = await targetsOf(screen, out);
  const targets = part ? all.filter((_, i) => i % part.count === part.number - 1) : all;
  const folders = targets.flatMap(({ members }) => members.flatMap(({ folder }) => folder || []));
  await removeAbandoned([...(await Promise.all(folders.map(truePath))), ...(part ? [] : [out])]);

  const run = new PlateRun({ ...options, out });
  await run.run(targets);
  const plates = screen.entries.flatMap((entry) => run.plates.get(entry) ?? []);
  const others = run.others.map(({ address }) => address).sort();
  const outcome =
    part || plates.length === 0
      ? undefined
      : await joinScreen({
          out,
          plates,
          others,
          force,
          threads,
          signal,
          fail: run.fail,
          progress: fleetingProgress,
        });
  // An entry that failed may stand for a whole list of plates, whose overviews took hours.
  if (outcome && run.failed.size === 0) await removeKeptOverviews(out, new Set(plates.map(({ kept }) => kept)));
  summarise(run, screen, options.out);
  if (part) say("Once every part has run, the same call without --part joins them.");
  else if (!outcome) say("The screen has no plate that could be indexed, so its overview was not written.");
  else if (outcome === "unchanged") say("The screen's overview is up to date.");
  else say(`Wrote the screen's overview, with ${counted(run.plates.size, "plate")}.`);
  return { written: outcome !== undefined, failed: run.failed.size };
}
