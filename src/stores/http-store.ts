import { explainUnreachable, type HttpOptions, request } from "./http-request";
import type { ByteRange, ReadOptions, Store } from "./store";

export class HttpStore implements Store {
  readonly location: string;
  readonly #folder: string;
  /** A signed URL's query has to follow every request. */
  readonly #query: string;
  readonly #options: HttpOptions;

  constructor(url: URL, options: HttpOptions = {}) {
    this.#folder = url.origin + url.pathname.replace(/\/+$/, "");
    this.#query = url.search;
    this.#options = options;
    this.location = this.#folder + this.#query;
  }

  /** Keys are paths, never URLs: a colon, "?" or "#" in one is part of a name. */
  urlOf(key: string): string {
    return `${this.#folder}/${encodeURIComponent(key).replaceAll("%2F", "/")}${this.#query}`;
  }

  async get(key: string, options: ReadOptions = {}) {
    return (await request(this.urlOf(key), this.#options, options))?.body;
  }

  async getRange(key: string, { offset, length }: ByteRange, options: ReadOptions = {}) {
    const range = `bytes=${offset}-${offset + length - 1}`;
    const answer = await request(this.urlOf(key), this.#options, { ...options, range });
    // A server without ranges sends the whole file.
    return answer?.status === 200 ? answer.body.slice(offset, offset + length) : answer?.body;
  }

  /** A suffix range would need a CORS preflight, which some archives fail, so ask for the size first. */
  async getSuffix(key: string, length: number, options: ReadOptions = {}) {
    const head = await request(this.urlOf(key), this.#options, { ...options, method: "HEAD" });
    if (!head) return undefined;
    const size = Number(head.headers.get("content-length"));
    if (size >= length) return this.getRange(key, { offset: size - length, length }, options);
    return (await this.get(key, options))?.slice(-length);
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
    const store = new HttpStore(new URL(this.#folder.slice(0, cut) + this.#query), this.#options);
    return { store, name: decodeName(this.#folder.slice(cut + 1)) };
  }

  beside(suffix: string) {
    return this.parent() && new HttpStore(new URL(this.#folder + suffix + this.#query), this.#options);
  }
}

function decodeName(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}
