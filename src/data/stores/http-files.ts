import { ByteCache } from "../../base/byte-cache";
import { isWebPage } from "../../base/bytes";
import { LIMITS } from "../../base/limits";
import { ProblemError } from "../../base/problem";
import { webPageInstead } from "./absence";
import { FileEnds } from "./file-ends";
import { FileVersions } from "./file-versions";
import type { Answer, Question } from "./http-attempt";
import type { TransportOptions } from "./http-options";
import { request } from "./http-request";
import { RefusalJudge } from "./refusal-judge";
import type { ByteRange, ReadOptions } from "./store";

export interface FileAddress {
  url: string;
  /** For messages. */
  name: string;
  /** Whether it is one of a folder's files. A refusal of a store's own address says nothing of the names beside it. */
  inFolder: boolean;
}

/** A short answer with 200 may be a gateway's excuse rather than the file, and costs little to fetch again. */
const LONGEST_EXCUSE = 4096;

const rangeHeader = ({ offset, length }: ByteRange) => `bytes=${offset}-${offset + length - 1}`;

/** Reads the files of one store on a server, and keeps what has been learned of them and of the server. */
export class HttpFiles {
  readonly #options: TransportOptions;
  readonly #judge: RefusalJudge;
  readonly #versions: FileVersions;
  readonly #ends = new FileEnds();
  /** Files that came whole from a server without ranges, so that the next range need not fetch them again. */
  readonly #whole = new ByteCache<Uint8Array>(LIMITS.unrangedBytes);

  /** `neighbour` is the store from which this one was reached. */
  constructor(options: TransportOptions, neighbour?: HttpFiles) {
    this.#options = options;
    this.#judge = new RefusalJudge(
      (url, question) => this.#ask(url, question),
      neighbour ? neighbour.#judge : undefined,
    );
    this.#versions = neighbour ? neighbour.#versions : new FileVersions((url, range) => this.#sample(url, range));
  }

  async get(file: FileAddress, options: ReadOptions): Promise<Uint8Array | undefined> {
    const answer = await (file.inFolder ? this.#read(file, options) : request(file.url, this.#options, options));
    return answer?.body;
  }

  async getRange(file: FileAddress, range: ByteRange, options: ReadOptions): Promise<Uint8Array | undefined> {
    const { offset, length } = range;
    if (length === 0) return new Uint8Array();
    const whole = this.#whole.get(file.url);
    if (whole) return whole.slice(offset, offset + length);
    const answer = await this.#range(file, range, options);
    if (answer?.status === 416) return new Uint8Array();
    return answer?.status === 200 ? answer.body.slice(offset, offset + length) : answer?.body;
  }

  async getSuffix(file: FileAddress, length: number, options: ReadOptions): Promise<Uint8Array | undefined> {
    const kept = this.#whole.get(file.url);
    if (kept) return kept.slice(-length);
    const end = await this.#ends.read(
      {
        range: (offset, count) => this.#range(file, { offset, length: count }, options),
        attempt: (question) => this.#attempt(file.url, { ...options, ...question, maxBytes: LIMITS.unrangedBytes }),
      },
      length,
    );
    if (end !== null) return end;
    const answer = await this.#read(file, { ...options, maxBytes: LIMITS.unrangedBytes });
    if (answer) this.#whole.set(file.url, answer.body, answer.body.length);
    return answer?.body.slice(-length);
  }

  /** A file of which a part has been read is there, whatever the server says now. */
  async #read({ url, name, inFolder }: FileAddress, question: Question): Promise<Answer | undefined> {
    const signedIn = Boolean(this.#options.headers ?? this.#options.credentials);
    try {
      if (inFolder && !this.#versions.has(url)) return await this.#judge.read(url, question, signedIn);
      return await this.#ask(url, question);
    } catch (error) {
      if (!(error instanceof ProblemError && error.code === "not_zarr")) throw error;
      throw new ProblemError(error.code, name, webPageInstead(name).message, { cause: error.cause });
    }
  }

  async #range(file: FileAddress, range: ByteRange, options: ReadOptions): Promise<Answer | undefined> {
    const answer = await this.#read(file, { ...options, range: rangeHeader(range) });
    const start = /^bytes (\d+)-/.exec(answer?.headers.get("content-range") ?? "")?.[1];
    if (answer?.status === 206 && start !== undefined && Number(start) !== range.offset) {
      const message = `The server sent another part of ${file.url} than was asked for. Serve it from a server that supports ranges.`;
      throw new ProblemError("range_unsupported", "", message);
    }
    await this.#versions.check(file.url, range.offset, answer);
    if (answer?.status === 200 && answer.body.length > LONGEST_EXCUSE)
      this.#whole.set(file.url, answer.body, answer.body.length);
    return answer;
  }

  /** Many servers refuse HEAD or some forms of range, each in its own way, so a failure only rules the question out. */
  async #attempt(url: string, question: Question): Promise<Answer | undefined> {
    const answer = await this.#ask(url, { ...question, optional: "guess", once: true }).catch(() => undefined);
    question.signal?.throwIfAborted();
    if (answer?.status === 206 && answer.body.length > 0) await this.#versions.check(url, undefined, answer);
    return answer;
  }

  async #sample(url: string, range: ByteRange): Promise<Uint8Array | undefined> {
    const answer = await this.#ask(url, { range: rangeHeader(range) });
    return answer?.status === 200 ? answer.body.subarray(range.offset, range.offset + range.length) : answer?.body;
  }

  /** A portal's front page or a sign-in form is a refusal too. */
  async #ask(url: string, question: Question): Promise<Answer | undefined> {
    const answer = await request(url, this.#options, question);
    if (!answer || question.method) return answer;
    if (answer.status === 200 || question.range?.startsWith("bytes=0-")) {
      if (isWebPage(answer.body)) throw webPageInstead(url);
    } else if (answer.headers.get("content-type")?.startsWith("text/html")) {
      // Only its start shows whether it is one.
      await this.#ask(url, { ...question, range: "bytes=0-511" });
    }
    return answer;
  }
}
