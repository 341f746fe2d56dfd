// Calls of the data API on a screen, which the entry that a path begins with answers.
import { joinPath } from "../../base/path";
import { ProblemError, type Report, toProblem } from "../../base/problem";
import type { Dataset } from "../../model/dataset";
import { type Screen, splitEntryPath } from "../../model/screen";
import { errorInScreen, reporterInScreen } from "../formats/screen/entry-problems";

/** Runs `task` on the dataset that holds `path`: in a screen the entry, and otherwise the source itself. */
export async function withHolder<T>(
  dataset: Dataset,
  path: string,
  report: Report,
  task: (holder: Dataset, inside: string, report: Report) => Promise<T>,
): Promise<T> {
  if (dataset.root.kind !== "screen") return task(dataset, path, report);
  const [name, inside] = splitEntryPath(path);
  if (name === "") {
    const message = `A screen has no tables of its own. Give the path of a plate or image in it, such as "${dataset.root.screen.entries[0]?.name}".`;
    throw new ProblemError("table_not_found", "", message);
  }
  const entry = await dataset.root.screen.open(name);
  return task(entry, inside, reporterInScreen(name, report)).catch((error) => {
    throw errorInScreen(name, error);
  });
}

/** The first image of the first entry that has one to read. Those before it are reported. */
export async function firstInScreen(screen: Screen, firstOf: (entry: Dataset) => Promise<string>, report: Report) {
  const failures: unknown[] = [];
  for (const { name } of screen.entries) {
    try {
      const entry = await screen.open(name);
      return joinPath(name, await firstOf(entry).catch((error) => Promise.reject(errorInScreen(name, error))));
    } catch (error) {
      failures.push(error);
      report(toProblem(error, name));
    }
  }
  throw failures[0];
}
