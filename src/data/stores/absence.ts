// Servers say "no such file" in more ways than 404. `RefusalJudge` decides when; these carry its verdict to readers.
import { ProblemError } from "../../base/problem";

/** An error about an answer has its HTTP status as `cause`. This is the status of one that CORS hides. */
export const HIDDEN_STATUS = 0;
/** In place of the status, once a refusal is shown to be the host's way of saying that a file does not exist. */
const MEANS_ABSENT = -1;

export function webPageInstead(key: string): ProblemError {
  const advice =
    "Check that the address is the data itself, not a portal or a sign-in page, and that you are signed in.";
  return new ProblemError("not_zarr", key, `The server sent a web page instead of ${key}. ${advice}`, { cause: 200 });
}

/** It stays an error, since the host's own words are the best that can be said of a file that has to exist. */
export function asAbsence({ code, path, message }: ProblemError): ProblemError {
  return new ProblemError(code, path, message, { cause: MEANS_ABSENT });
}

export function meansAbsent(error: unknown): boolean {
  return error instanceof ProblemError && error.cause === MEANS_ABSENT;
}

/** For a key that need not exist. */
export function absentIfRefused(error: unknown): undefined {
  if (!meansAbsent(error)) throw error;
}

const PASSING = [
  "access_denied",
  "network_error",
  "http_error",
  "request_timeout",
  "store_error",
  "file_changed",
  "policy_blocked",
  "script_unavailable",
];

/** Whether a problem is the host's or the link's rather than the data's, so that another try may do better. */
export const mayPass = ({ code }: { code: string }) => PASSING.includes(code);

/** As `mayPass`, for what a read rejects with. */
export function isPassingFailure(error: unknown): error is ProblemError {
  return error instanceof ProblemError && !meansAbsent(error) && (mayPass(error) || error.cause === 200);
}
