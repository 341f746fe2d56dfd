// Servers say "no such file" in more ways than 404. These tell such answers from failures that may pass.
import { ProblemError } from "../model/problem";

/** An error about an answer has its HTTP status as `cause`. This is the status of one that CORS hides. */
export const HIDDEN_STATUS = 0;

export function webPageInstead(key: string): ProblemError {
  const advice = "Check that the address is the data itself, not a portal or a sign-in page.";
  return new ProblemError("not_zarr", key, `The server sent a web page instead of ${key}. ${advice}`, { cause: 200 });
}

/** A 403 or a web page. A 401 is neither: it asks the user to sign in. */
export function isRefusal(error: unknown): boolean {
  return error instanceof ProblemError && (error.cause === 403 || error.cause === 200);
}

/** For an optional key, where a refusal of any kind, or a 404 that CORS hides, is taken to mean absent. */
export function absentIfRefused(error: unknown): undefined {
  const final = error instanceof ProblemError && [HIDDEN_STATUS, 400, 401, 405].includes(error.cause as number);
  if (final || isRefusal(error)) return undefined;
  throw error;
}
