import { sizeIn } from "./file-versions";
import type { Answer, Question } from "./http-attempt";

/** One file on a server. */
export interface RemoteFile {
  /** Undefined for an absent file. An answer with status 200 holds all of it. */
  range(offset: number, length: number): Promise<Answer | undefined>;
  /** For a question that the server may not allow. */
  attempt(question: Question): Promise<Answer | undefined>;
}

/** Undefined where a way does not work on this server. */
type Way = (file: RemoteFile, length: number) => Promise<Uint8Array | undefined>;

const FIRST_BYTES = 512;

const statedLength = (answer: Answer | undefined) => Number(answer?.headers.get("content-length")) || undefined;

/** Asks for one byte more than there should be: a stated length may be that of the file when gzipped. */
async function endAt(file: RemoteFile, size: number | undefined, length: number): Promise<Uint8Array | undefined> {
  if (size === undefined) return undefined;
  const wanted = Math.min(size, length);
  const answer = await file.range(size - wanted, wanted + 1);
  if (answer?.status === 200) return answer.body.slice(-length);
  return answer?.status === 206 && answer.body.length === wanted ? answer.body : undefined;
}

/** For servers that hide Content-Range from a page, cheapest first. */
const WAYS: Way[] = [
  async (file, length) => endAt(file, statedLength(await file.attempt({ method: "HEAD" })), length),
  // From another site, this form of range takes a CORS preflight, which some archives fail.
  async (file, length) => {
    const answer = await file.attempt({ range: `bytes=-${length}`, skipBodyOver: length });
    return answer?.status === 206 && answer.body.length > 0 ? answer.body : undefined;
  },
  // Content-Length is never hidden. The download is broken off as soon as that is known.
  async (file, length) => {
    const answer = await file.attempt({ range: "bytes=0-", skipBodyOver: 0 });
    return answer?.body.length ? answer.body.slice(-length) : endAt(file, statedLength(answer), length);
  },
];

/** Reads the ends of files, in whichever way their server allows. */
export class FileEnds {
  #working: Way | undefined;

  /** The last `length` bytes. Undefined for an absent file, and null if only the whole file shows where it ends. */
  async read(file: RemoteFile, length: number): Promise<Uint8Array | undefined | null> {
    const tried = this.#working;
    const known = tried && (await tried(file, length));
    if (known) return known;
    const first = await file.range(0, FIRST_BYTES);
    if (!first) return undefined;
    if (first.status === 416) return new Uint8Array();
    const size = sizeIn(first);
    const isAll = first.status === 200 || first.body.length === size;
    if (isAll || (size === undefined && first.body.length < FIRST_BYTES)) return first.body.slice(-length);
    const stated = await endAt(file, size, length);
    if (stated) return stated;
    for (const way of WAYS) {
      const end = await way(file, length);
      if (!end) continue;
      this.#working = way;
      return end;
    }
    return null;
  }
}
