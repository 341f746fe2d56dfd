import { messageOf, ProblemError } from "../model/problem";

export function damagedChunk(path: string, cause: unknown): ProblemError {
  const message = `Chunk ${path} is damaged (${messageOf(cause)}). Retry; if it stays so, copy or write the file again.`;
  return new ProblemError("chunk_corrupt", path, message, { cause });
}
