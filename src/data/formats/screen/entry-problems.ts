import { joinPath } from "../../../base/path";
import { isCancellation, type Problem, ProblemError, type Report, toProblem } from "../../../base/problem";
import { FolderError } from "../../../model/folder";

/** An entry's problem as the screen's: among hundreds of plates, "B/3" alone says nothing. */
function inScreen(name: string, { path, message }: Pick<Problem, "path" | "message">) {
  return { path: /^[a-z][\w+-]*:|^\//i.test(path) ? name : joinPath(name, path), message: `${name}: ${message}` };
}

export function errorInScreen(name: string, error: unknown): unknown {
  if (!(error instanceof ProblemError)) return error;
  const { path, message } = inScreen(name, error);
  const { code, location, cause } = error;
  return new ProblemError(code, error.path && path, message, { cause, ...(location && { location }) });
}

/** Whatever keeps an entry from opening is about that entry. */
export function entryFailure(name: string, error: unknown): unknown {
  if (isCancellation(error)) return error;
  const { code, message } = toProblem(error, "");
  const advice = error instanceof FolderError ? " A list has to name each plate, or another list." : "";
  return new ProblemError(code, name, `${name}: ${message}${advice}`, { cause: (error as Error).cause });
}

export function reporterInScreen(name: string, report: Report): Report {
  return (problem) => report({ ...problem, ...inScreen(name, problem) });
}
