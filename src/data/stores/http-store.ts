import { isPassingFailure } from "./absence";
import { type FileAddress, HttpFiles } from "./http-files";
import type { TransportOptions } from "./http-options";
import { explainUnreachable, request } from "./http-request";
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
  readonly #files: HttpFiles;

  /** `given` is an address further down, from which this one was reached. Paths back there keep its spelling. */
  constructor(url: URL, options: TransportOptions = {}, given = "", files = new HttpFiles(options)) {
    this.#files = files;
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

  get(key: string, options: ReadOptions = {}) {
    return this.#read(key, options, (file) => this.#files.get(file, options));
  }

  getRange(key: string, range: ByteRange, options: ReadOptions = {}) {
    return this.#read(key, options, (file) => this.#files.getRange(file, range, options));
  }

  getSuffix(key: string, length: number, options: ReadOptions = {}) {
    return this.#read(key, options, (file) => this.#files.getSuffix(file, length, options));
  }

  child(path: string) {
    return new HttpStore(new URL(this.urlOf(path)), this.#options, this.#given, this.#files);
  }

  async #read<T>(key: string, options: ReadOptions, read: (file: FileAddress) => Promise<T>): Promise<T> {
    try {
      return await read({ url: this.urlOf(key), name: key || this.location, inFolder: key !== "" });
    } catch (error) {
      // Servers answer for a folder's own address in all sorts of ways, so a failure there says as little as a guess's.
      const asked: ReadOptions = options.optional && key === "" ? { optional: "guess" } : options;
      if (isPassingFailure(error)) this.#options.onFailure?.(error, key, asked);
      throw error;
    }
  }

  #neighbour(folder: string): HttpStore {
    return new HttpStore(
      new URL(folder + this.#query),
      this.#options,
      this.#given,
      new HttpFiles(this.#options, this.#files),
    );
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
    const store = this.#neighbour(this.#folder.slice(0, cut));
    return { store, name: decodeName(this.#folder.slice(cut + 1)) };
  }

  beside(suffix: string) {
    return this.parent() && this.#neighbour(this.#folder + suffix);
  }
}
