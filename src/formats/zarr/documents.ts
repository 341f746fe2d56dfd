import { isObject, type JsonObject, parseLenientJson } from "../../model/json";
import { formatBytes, LIMITS } from "../../model/limits";
import { messageOf, ProblemError } from "../../model/problem";
import { decodeText } from "../../model/text";
import type { ReadOptions, Store } from "../../stores/store";

/** A hierarchy's metadata: one flat map from a file's key to its JSON. */
export interface Documents {
  read(key: string, options?: ReadOptions): Promise<JsonObject | undefined>;
}

/** Fills the map from a store, one request per document at most. */
export class StoredDocuments implements Documents {
  readonly loaded = new Map<string, JsonObject>();
  readonly #store: Store;
  /** Thousands of fields have the same text. Sharing the object saves memory, and lets parsers remember results. */
  readonly #byText = new Map<string, JsonObject>();

  constructor(store: Store) {
    this.#store = store;
  }

  async read(key: string, options: ReadOptions = {}): Promise<JsonObject | undefined> {
    const known = this.loaded.get(key);
    if (known) return known;
    const bytes = await this.#store.get(key, options);
    if (!bytes) return undefined;
    const document = this.#parse(key, bytes);
    this.loaded.set(key, document);
    return document;
  }

  #parse(key: string, bytes: Uint8Array): JsonObject {
    if (bytes.length > LIMITS.metadataBytes) {
      const message = `${key} is ${formatBytes(bytes.length)}; metadata may be ${formatBytes(LIMITS.metadataBytes)} at most.`;
      throw new ProblemError("limit_exceeded", key, message);
    }
    const text = decodeText(bytes);
    const shared = this.#byText.get(text);
    if (shared) return shared;
    if (/^\s*</.test(text)) {
      const advice = "Check that the address is the data itself, not a portal or a sign-in page.";
      throw new ProblemError(
        "not_zarr",
        key,
        `The server sent a web page instead of the Zarr metadata ${key}. ${advice}`,
      );
    }
    let document: unknown;
    try {
      document = parseLenientJson(text);
    } catch (error) {
      throw new ProblemError("metadata_invalid", key, `${key} is not valid JSON (${messageOf(error)}). Mend the file.`);
    }
    if (!isObject(document)) throw new ProblemError("metadata_invalid", key, `${key} must hold a JSON object.`);
    this.#byText.set(text, document);
    return document;
  }
}
