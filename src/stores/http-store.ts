import { ByteCache } from "../model/byte-cache";
import { isWebPage } from "../model/bytes";
import { LIMITS } from "../model/limits";
import { ProblemError } from "../model/problem";
import { webPageInstead } from "./absence";
import { type Answer, explainUnreachable, request, type TransportOptions } from "./http-request";
import { decodeName, encodePath } from "./path-spelling";
import { type ByteRange, checkKey, type ReadOptions, type Store } from "./store";

/** The empty key is the store's own address, as for a zip. */
export class HttpStore implements Store {
  readonly location: string;
  readonly web: { url: URL; options: TransportOptions };
  readonly #folder: string;
  readonly #given: string;
  /** A signed URL's query has to follow every request. */
  readonly #query: string;
  readonly #options: TransportOptions;
  readonly #activity = { at: 0 };
  /** Files that came whole from a server without ranges, so that the next range need not fetch them again. */
  readonly #whole = new ByteCache<Uint8Array>(LIMITS.unrangedBytes);

  /** `given` is an address further down, from which this one was reached. Paths back there keep its spelling. */
  constructor(url: URL, options: TransportOptions = {}, given = "") {
    this.#folder = url.origin + url.pathname.replace(/\/+$/, "");
    this.#given = given.startsWith(`${this.#folder}/`) ? given : this.#folder;
    this.#query = url.search;
    this.#options = options;
    this.location = this.#folder + this.#query;
    this.web = { url, options };
  }

  /** Keys are paths, never URLs: a colon, "?" or "#" in one is part of a name. */
  urlOf(key: string): string {
    if (key.includes("..")) checkKey(key, this.location);
    const path = encodePath(key, this.#given.slice(this.#folder.length + 1).split("/"));
    return `${this.#folder}${path && "/"}${path}${this.#query}`;
  }

  async get(key: string, options: ReadOptions = {}) {
    return (await this.#request(key, options))?.body;
  }

  async getRange(key: string, { offset, length }: ByteRange, options: ReadOptions = {}) {
    if (length === 0) return new Uint8Array();
    const whole = this.#whole.get(key);
    if (whole) return whole.slice(offset, offset + length);
    const answer = await this.#range(key, offset, length, options);
    if (!answer) return undefined;
    if (answer.status === 200) return answer.body.slice(offset, offset + length);
    if (offset > 0 && answer.headers.get("content-type")?.startsWith("text/html"))
      await this.#range(key, 0, 512, options);
    return answer.status === 416 ? new Uint8Array() : answer.body;
  }

  /** A suffix range would need a CORS preflight, which some archives fail, so ask for the size first. */
  async getSuffix(key: string, length: number, options: ReadOptions = {}) {
    const size = this.#whole.get(key)?.length ?? (await this.#size(key, options));
    if (size === undefined) return undefined;
    if (size > 0)
      return this.getRange(key, { offset: Math.max(0, size - length), length: Math.min(size, length) }, options);
    // With no size to be had, only the whole file shows where it ends.
    const whole = await this.get(key, { ...options, maxBytes: LIMITS.unrangedBytes });
    return whole && this.#keepWhole(key, whole).slice(-length);
  }

  child(path: string) {
    return new HttpStore(new URL(this.urlOf(path)), this.#options, this.#given);
  }

  #request(key: string, asked: ReadOptions & { method?: "HEAD"; range?: string }) {
    return request(this.urlOf(key), this.#options, { ...asked, activity: this.#activity });
  }

  async #range(key: string, offset: number, length: number, options: ReadOptions): Promise<Answer | undefined> {
    const answer = await this.#request(key, { ...options, range: `bytes=${offset}-${offset + length - 1}` });
    if (answer?.status === 200) this.#keepWhole(key, answer.body);
    else if (answer?.status === 206 && offset === 0 && isWebPage(answer.body))
      throw webPageInstead(key || this.location);
    return answer;
  }

  #keepWhole(key: string, bytes: Uint8Array): Uint8Array {
    if (isWebPage(bytes)) throw webPageInstead(key || this.location);
    this.#whole.set(key, bytes, bytes.length);
    return bytes;
  }

  /** Undefined for an absent file, and 0 where the server does not say. */
  async #size(key: string, options: ReadOptions): Promise<number | undefined> {
    try {
      const head = await this.#request(key, { ...options, method: "HEAD" });
      if (!head) return undefined;
      const size = Number(head.headers.get("content-length"));
      if (size > 0) return size;
    } catch (error) {
      // A URL signed for GET refuses HEAD, and so do some simple servers.
      if (!(error instanceof ProblemError && [400, 403, 405, 501].includes(error.cause as number))) throw error;
    }
    const first = await this.#range(key, 0, 512, options);
    if (first?.status === 200) return first.body.length;
    return first && (Number(first.headers.get("content-range")?.split("/")[1]) || 0);
  }

  async exists() {
    const answer = await request(this.location, this.#options, { method: "HEAD", optional: true }).catch(
      () => undefined,
    );
    return answer !== undefined;
  }

  explainFailure() {
    return explainUnreachable(this.location);
  }

  parent() {
    const cut = this.#folder.lastIndexOf("/");
    if (new URL(this.#folder).pathname === "/") return undefined;
    const store = new HttpStore(new URL(this.#folder.slice(0, cut) + this.#query), this.#options, this.#given);
    return { store, name: decodeName(this.#folder.slice(cut + 1)) };
  }

  beside(suffix: string) {
    return this.parent() && new HttpStore(new URL(this.#folder + suffix + this.#query), this.#options);
  }
}
