import { isObject, type JsonObject, nestsDeeper, parseLenientJson } from "../../../base/json";
import { formatBytes, LIMITS } from "../../../base/limits";
import { pathWithin } from "../../../base/path";
import { messageOf, ProblemError, type Report, warning } from "../../../base/problem";
import { decodeText } from "../../../base/text";
import { absentIfRefused, webPageInstead } from "../../stores/absence";
import type { ReadOptions, Store } from "../../stores/store";
import { ConsolidatedCopy } from "./consolidated";

/** A hierarchy's metadata: one flat map from a file's key to its JSON. */
export interface Documents {
  read(key: string, options?: ReadOptions): Promise<JsonObject | undefined>;
  /** Whether `document` came from a consolidated copy that has proved stale. May compare it with the real one. */
  isStale?(key: string, document: JsonObject): Promise<boolean>;
}

/** Fills the map from a store, one request per document at most. */
export class StoredDocuments implements Documents {
  readonly loaded = new Map<string, JsonObject>();
  readonly #store: Store;
  /** Thousands of fields have the same text. Sharing the object saves memory, and lets parsers remember results. */
  readonly #byText = new Map<string, JsonObject>();

  readonly #report: Report | undefined;
  #copy: ConsolidatedCopy | undefined;
  #copyLoading: Promise<void> | undefined;
  readonly #fromCopy = new Map<string, JsonObject>();
  readonly #underWay = new Map<string, { answer: Promise<JsonObject | undefined>; options: ReadOptions }>();

  constructor(store: Store, report?: Report) {
    this.#store = store;
    this.#report = report;
  }

  async read(key: string, options: ReadOptions = {}): Promise<JsonObject | undefined> {
    const document =
      this.loaded.get(key) ??
      (this.#copy && (await this.#readCopy(key))) ??
      this.loaded.get(key) ??
      (await this.#fetchOnce(key, options));
    if (document) this.loaded.set(key, document);
    if (document || !this.#copyLoading) return document;
    // Some stores publish the copy alone, and it may still have been on its way.
    await this.#copyLoading;
    return this.#readCopy(key);
  }

  /** Takes the consolidated metadata inside a v3 `root`, or sends for `.zmetadata`. Reads do not wait for that. */
  seekCopy(root?: JsonObject, signal?: AbortSignal): void {
    this.#copyLoading = this.#loadCopy(root ?? this.#fetch(".zmetadata", { signal, optional: "guess" }));
  }

  /** Waits for the copy, and tries the name that SpatialData gives it too. For roots that list nothing themselves. */
  async findCopy(): Promise<void> {
    await this.#copyLoading;
    if (!this.#copy && !this.loaded.has("zarr.json"))
      await this.#loadCopy(this.#fetch("zmetadata", { optional: true }));
  }

  /** The folders inside `path`, as far as a copy shows them. */
  folders(path: string): string[] {
    return this.#copy?.folders(path) ?? [];
  }

  async isStale(key: string, document: JsonObject): Promise<boolean> {
    if (!this.#copy || this.#fromCopy.get(key) !== document) return false;
    await this.#copy.check(key);
    return this.#copy.stale;
  }

  /** What has been read inside `folder`, as the documents of that folder's own `store`. */
  within(folder: string, store: Store): StoredDocuments {
    const inner = new StoredDocuments(store, this.#report);
    for (const [key, document] of this.loaded) {
      const innerKey = pathWithin(folder, key);
      if (innerKey) inner.loaded.set(innerKey, document);
    }
    return inner;
  }

  async #readCopy(key: string): Promise<JsonObject | undefined> {
    const document = await this.#copy?.read(key);
    if (!document) return undefined;
    this.#fromCopy.set(key, document);
    this.loaded.set(key, document);
    return document;
  }

  async #readReal(key: string): Promise<JsonObject | undefined> {
    const known = this.#fromCopy.has(key) ? undefined : this.loaded.get(key);
    const real = known ?? (await this.#fetch(key, { optional: true }).catch(absentIfRefused));
    if (real && !this.#fromCopy.has(key)) this.loaded.set(key, real);
    return real;
  }

  async #loadCopy(reading: JsonObject | Promise<JsonObject | undefined>): Promise<void> {
    try {
      const document = reading instanceof Promise ? await reading : reading;
      if (!document) return;
      const copy = new ConsolidatedCopy(
        document,
        (key) => this.#readReal(key),
        (key) => this.#setAside(key),
      );
      this.#copy = copy;
      // What has been read already tests the copy for nothing.
      await Promise.all([...this.loaded.keys()].map((key) => copy.check(key)));
    } catch {
      // A copy is only a shortcut: whatever is wrong with it, the real documents remain.
    }
  }

  #setAside(changed: string): void {
    for (const key of this.#fromCopy.keys()) this.loaded.delete(key);
    const message = `The consolidated metadata is out of date (${changed} has changed), so each document is read on its own. Consolidate the store again to open it faster.`;
    this.#report?.(warning("consolidated_stale", changed, message));
  }

  /**
   * Joins a request that is under way, unless its reader withdraws it.
   * Optional reads fail differently from others, so the two kinds do not mix.
   */
  async #fetchOnce(key: string, options: ReadOptions): Promise<JsonObject | undefined> {
    const earlier = this.#underWay.get(key);
    if (earlier && (options.optional ?? false) === (earlier.options.optional ?? false)) {
      try {
        return await earlier.answer;
      } catch (error) {
        if (!earlier.options.signal?.aborted) throw error;
      }
    }
    const own = { answer: this.#fetch(key, options), options };
    this.#underWay.set(key, own);
    try {
      return await own.answer;
    } finally {
      if (this.#underWay.get(key) === own) this.#underWay.delete(key);
    }
  }

  async #fetch(key: string, options: ReadOptions): Promise<JsonObject | undefined> {
    const bytes = await this.#store.get(key, { ...options, maxBytes: LIMITS.metadataBytes });
    return bytes && this.#parse(key, bytes);
  }

  #parse(key: string, bytes: Uint8Array): JsonObject {
    if (bytes.length > LIMITS.metadataBytes) {
      const message = `${key} is ${formatBytes(bytes.length)}; metadata may be ${formatBytes(LIMITS.metadataBytes)} at most.`;
      throw new ProblemError("limit_exceeded", key, message);
    }
    const text = decodeText(bytes);
    const shared = this.#byText.get(text);
    if (shared) return shared;
    if (/^\s*</.test(text)) throw webPageInstead(key);
    let document: unknown;
    try {
      document = parseLenientJson(text);
    } catch (error) {
      throw new ProblemError("metadata_invalid", key, `${key} is not valid JSON (${messageOf(error)}). Mend the file.`);
    }
    if (!isObject(document)) throw new ProblemError("metadata_invalid", key, `${key} must hold a JSON object.`);
    if (nestsDeeper(document, LIMITS.metadataDepth)) {
      const message = `${key} nests more than ${LIMITS.metadataDepth} levels deep, which no Zarr metadata does. Mend the file.`;
      throw new ProblemError("limit_exceeded", key, message);
    }
    this.#byText.set(text, document);
    return document;
  }
}
