import { isCodeFailure } from "../../base/late-code";
import { messageOf, ProblemError } from "../../base/problem";

/** A decoder that could not run says nothing about the chunk, so its failure is passed on as it is. */
export function damagedChunk(path: string, cause: unknown): ProblemError {
  if (isCodeFailure(cause)) return cause;
  const message = `Chunk ${path} is damaged (${messageOf(cause)}). Retry; if it stays so, copy or write the file again.`;
  return new ProblemError("chunk_corrupt", path, message, { cause });
}
