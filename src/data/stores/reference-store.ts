import { escapes } from "../../base/path";
import { ProblemError } from "../../base/problem";
import { bucketUrl } from "./bucket-url";
import type { TransportOptions } from "./http-options";
import { HttpStore } from "./http-store";
import { parseReferences, REFERENCE_FILE_BYTES, type References } from "./references";
import { type ByteRange, checkKey, type ReadOptions, type Store, tooLarge } from "./store";

/** The Zarr hierarchy that a kerchunk reference file describes: each key is inline, or a part of some other file. */
class ReferenceStore implements Store {
  readonly location: string;
  readonly #files = new Map<string, Store>();

  constructor(
    private readonly source: Store,
    private readonly references: References,
    private readonly options: TransportOptions | undefined,
  ) {
    this.location = source.location;
  }

  async get(key: string, options?: ReadOptions) {
    const reference = this.#reference(key);
    const size = reference instanceof Uint8Array ? reference.length : (reference?.range?.length ?? 0);
    if (options?.maxBytes !== undefined && size > options.maxBytes) throw tooLarge(key, options.maxBytes);
    if (!reference || reference instanceof Uint8Array) return reference;
    if (reference.range) return this.getRange(key, { offset: 0, length: reference.range.length }, options);
    return this.#found(key, reference.url, await this.#file(key, reference.url).get("", options));
  }

  async getRange(key: string, { offset, length }: ByteRange, options?: ReadOptions) {
    const reference = this.#reference(key);
    if (!reference || reference instanceof Uint8Array) return reference?.slice(offset, offset + length);
    const { url, range = { offset: 0, length: Number.POSITIVE_INFINITY } } = reference;
    const part = { offset: range.offset + offset, length: Math.max(0, Math.min(length, range.length - offset)) };
    return this.#found(key, url, await this.#file(key, url).getRange("", part, options));
  }

  async getSuffix(key: string, length: number, options?: ReadOptions) {
    const reference = this.#reference(key);
    if (!reference || reference instanceof Uint8Array) return reference?.slice(-length);
    const { url, range } = reference;
    if (range) return this.getRange(key, { offset: Math.max(0, range.length - length), length }, options);
    return this.#found(key, url, await this.#file(key, url).getSuffix("", length, options));
  }

  async list(path: string) {
    const prefix = path && `${path}/`;
    const names = new Set<string>();
    for (const key of this.references.keys()) {
      const end = key.startsWith(prefix) ? key.indexOf("/", prefix.length) : -1;
      if (end > 0) names.add(key.slice(prefix.length, end));
    }
    return [...names];
  }

  #reference(key: string) {
    checkKey(key, this.location);
    return this.references.get(key);
  }

  /** A listed chunk whose file is gone is a fault, not a chunk that was never written. */
  #found(key: string, url: string, bytes: Uint8Array | undefined): Uint8Array {
    if (bytes) return bytes;
    const message = `${key} is said to be in ${url}, which does not exist. Make the reference file again.`;
    throw new ProblemError("reference_broken", key, message);
  }

  #file(key: string, address: string): Store {
    const file = this.#files.get(address) ?? this.#locate(key, address);
    this.#files.set(address, file);
    return file;
  }

  #locate(key: string, address: string): Store {
    const text = bucketUrl(address.replace(/^gcs:/, "gs:")) ?? address;
    const base = this.source.web?.url.href;
    const url = URL.canParse(text, base) ? new URL(text, base) : undefined;
    if (url && /^https?:$/.test(url.protocol)) return new HttpStore(url, this.options);
    // A file on disk reaches no further than its own folder.
    const beside =
      !url && !base && !/^[/\\]/.test(text) && !escapes(text) && this.source.parent?.()?.store.child?.(text);
    if (beside) return beside;
    const message = `${key} is said to be in ${address}, which cannot be read from ${this.location}. Make the reference file with https://, s3:// or gs:// addresses, or with paths inside its own folder.`;
    throw new ProblemError("reference_broken", key, message);
  }
}

/** Where no file is at `file`'s own address, its name is that of an ordinary folder. */
export async function openReferences(file: Store, options = file.web?.options): Promise<Store> {
  const bytes = await file.get("", { maxBytes: REFERENCE_FILE_BYTES }).catch(async (error) => {
    throw (error instanceof ProblemError && error.code === "network_error" && (await file.explainFailure?.())) || error;
  });
  return bytes ? new ReferenceStore(file, parseReferences(bytes, file.location), options) : file;
}
