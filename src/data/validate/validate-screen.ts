// A screen has no rules of its own. Each of its plates is checked, and the findings go by the screen's paths.
import { forEachLimited } from "../../base/concurrency";
import { hasCode, isCancellation, type Problem, toProblem, warning } from "../../base/problem";
import type { ScreenDataset } from "../formats/screen/dataset";
import { mayPass } from "../stores/absence";
import type { Store } from "../stores/store";
import { type EntryVerdict, type Finding, findingsUnder, fold, type ValidationReport } from "./report";

const ENTRIES_AT_ONCE = 2;

export interface ScreenCheck {
  source: string;
  deep: boolean;
  /** Of the list itself. */
  problems: Problem[];
  check(store: Store): Promise<ValidationReport>;
  onEntry(done: number, nodes: number): void;
}

type Outcome = Pick<ValidationReport, "problems" | "advice" | "complete"> & { report?: ValidationReport };

async function checkEntry(screen: ScreenDataset, name: string, { check }: ScreenCheck): Promise<Outcome> {
  try {
    const report = await check(await screen.storeOf(name));
    return { ...report, report };
  } catch (error) {
    if (isCancellation(error)) throw error;
    const opens = hasCode(error, "not_found", "not_zarr") && (await screen.entry(name).catch(() => undefined));
    if (opens) {
      const unchecked = warning("entry_not_checked", "", "It opens, but is not OME-Zarr, so no rules apply to it.");
      return { problems: [unchecked], advice: [], complete: true };
    }
    const problem = { ...toProblem(error, ""), path: "" };
    return { problems: [problem], advice: [], complete: !mayPass(problem) && problem.code !== "cors_refused" };
  }
}

export async function validateScreen(screen: ScreenDataset, options: ScreenCheck): Promise<ValidationReport> {
  const { entries } = screen.root.screen;
  const problems: Finding[] = options.problems.map((problem) => ({ ...problem, path: "" }));
  const advice: Finding[] = [];
  const verdicts: EntryVerdict[] = [];
  const checked = { groups: 0, arrays: 0, chunks: 0, decoded: 0 };
  let done = 0;
  let complete = !problems.some(({ code }) => code === "list_unreadable");
  await forEachLimited(entries, ENTRIES_AT_ONCE, async ({ name }, i) => {
    const outcome = await checkEntry(screen, name, options);
    const { report } = outcome;
    for (const problem of findingsUnder(name, outcome.problems)) problems.push(problem);
    for (const hint of findingsUnder(name, outcome.advice)) advice.push(hint);
    for (const key of ["groups", "arrays", "chunks", "decoded"] as const) checked[key] += report?.checked[key] ?? 0;
    complete &&= outcome.complete;
    const failed = outcome.problems.some(({ severity }) => severity === "error");
    const verdict = !outcome.complete || (failed && !report) ? "unreadable" : failed ? "invalid" : "valid";
    verdicts[i] = {
      name,
      verdict: report || failed ? verdict : "unchecked",
      ...(report && { version: report.version }),
    };
    options.onEntry(++done, checked.groups + checked.arrays);
  });
  return {
    source: options.source,
    version: [...new Set(verdicts.flatMap(({ version }) => version ?? []))].sort().join(", "),
    valid: problems.every(({ severity }) => severity !== "error"),
    deep: options.deep,
    complete,
    checked,
    entries: verdicts,
    problems: fold(problems),
    advice: fold(advice),
  };
}
