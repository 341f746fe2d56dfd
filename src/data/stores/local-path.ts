// A page cannot read a path on the user's computer, and says what to do instead.
import { ProblemError } from "../../base/problem";

const ADVICE =
  'Drop the folder or file on this page, choose it on the start page, or run "zarrscope view" with its path.';

/** These can be nothing else. A path that starts with one slash may also be on the page's own site. */
export const LOCAL_PATH = /^(file:|[a-z]:[/\\]|\\\\|~\w*[/\\]|(smb|afp|nfs):\/\/)/i;

export function localPathRefusal(path: string): ProblemError {
  return new ProblemError(
    "invalid_url",
    path,
    `"${path}" is a path on a computer, which a web page cannot read. ${ADVICE}`,
  );
}

/** `failure`, or advice in its place where `source` was not found on the page's site and may be a path. */
export function adviseOnPath(source: string, failure: unknown): unknown {
  const absent = failure instanceof ProblemError && /^(not_found|not_zarr|access_denied)$/.test(failure.code);
  if (!absent || !/^\/(?!\/)/.test(source)) return failure;
  if (/^\/(Users|home|Volumes|mnt|media|tmp|private|scratch|nfs|gpfs|lustre)\//.test(source))
    return localPathRefusal(source);
  const message = `${failure.message} If "${source}" is a path on your computer, a web page cannot read it. ${ADVICE}`;
  return new ProblemError(failure.code, failure.path, message, { cause: failure.cause });
}
