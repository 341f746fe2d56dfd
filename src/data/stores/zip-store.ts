import { decompress, viewOf } from "../../base/bytes";
import { LoadCache } from "../../base/cache";
import { crc32 } from "../../base/crc";
import { LIMITS } from "../../base/limits";
import { joinPath } from "../../base/path";
import { ProblemError } from "../../base/problem";
import { type FolderEntries, keyListing } from "./key-listing";
import { type ByteRange, checkKey, type ReadOptions, type Store, tooLarge } from "./store";
import { subStore } from "./sub-store";
import { type Top, topFolder } from "./top-folder";
import { readDirectory, type ZipEntry } from "./zip-directory";

const [STORED, DEFLATED] = [0, 8];
const HEADER = 0x04034b50;
const HEADER_BYTES = 30;
/** Room for the header's extra fields, whose length only the header tells, so that one request gets an entry. */
const EXTRA_BYTES = 128;
const UNPACKED_CACHE_BYTES = 128 * 2 ** 20;

/** The zip at `file`'s own address; undefined if nothing is there. */
export async function openZip(file: Store): Promise<Store | undefined> {
  const entries = await readDirectory(file);
  if (!entries) return undefined;
  const zip = new ZipStore(file, entries);
  await zip.findTop();
  return zip;
}

class ZipStore implements Store {
  readonly location: string;
  readonly #file: Store;
  readonly #entries: Map<string, ZipEntry>;
  readonly #listing: (folder: string) => FolderEntries;
  #top: Top = { folder: "", stores: [] };
  /** A key that starts with one of these lies inside the top folder, even if the zip has that path too. */
  #ownFolders = new Set<string>();
  readonly #dataOffsets = new WeakMap<ZipEntry, number>();
  /** A range of a deflated entry takes the whole entry, and a shard is asked for many. */
  readonly #unpacked = new LoadCache<Uint8Array>({ bytes: UNPACKED_CACHE_BYTES, sizeOf: ({ length }) => length });

  constructor(file: Store, entries: Map<string, ZipEntry>) {
    this.location = file.location;
    this.#file = file;
    this.#entries = entries;
    this.#listing = keyListing(() => entries.keys());
  }

  async findTop(): Promise<void> {
    this.#top = await topFolder({
      has: async (key) => this.#entries.has(key),
      entries: async (folder) => this.#listing(folder),
      head: (key, length) => this.getRange(key, { offset: 0, length }),
    });
    if (this.#top.folder) this.#ownFolders = new Set(this.#listing(this.#top.folder).folders);
  }

  async innerStores() {
    return this.#top.stores;
  }

  async innerSheets(): Promise<Store[]> {
    return (this.#top.sheets ?? []).map((path) => subStore(this, path));
  }

  async get(key: string, options: ReadOptions = {}) {
    const entry = this.#entry(key);
    return entry && this.#whole(key, entry, options);
  }

  async getRange(key: string, { offset, length }: ByteRange, { signal }: ReadOptions = {}) {
    const entry = this.#entry(key);
    if (!entry) return undefined;
    if (entry.method === DEFLATED) return (await this.#cached(key, entry)).slice(offset, offset + length);
    const inside = Math.min(length, entry.bytes - offset);
    return inside > 0 ? this.#packed(key, entry, offset, inside, signal) : new Uint8Array();
  }

  async getSuffix(key: string, length: number, options?: ReadOptions) {
    const entry = this.#entry(key);
    return entry && this.getRange(key, { offset: Math.max(0, entry.bytes - length), length }, options);
  }

  async list(path: string) {
    const names = this.#listing(joinPath(this.#top.folder, path)).folders;
    return names.length > 0 || path === "" ? names : this.#listing(path).folders;
  }

  async listFiles() {
    return this.#listing(this.#top.folder).files;
  }

  /** A path inside a zip may name the top folder or leave it out. */
  #entry(key: string): ZipEntry | undefined {
    checkKey(key, this.location);
    const inside = this.#entries.get(joinPath(this.#top.folder, key));
    const entry = inside ?? (this.#ownFolders.has(key.split("/")[0]!) ? undefined : this.#entries.get(key));
    if (!entry || (!entry.encrypted && (entry.method === STORED || entry.method === DEFLATED))) return entry;
    const how = entry.encrypted ? "encrypted" : `packed by zip method ${entry.method}`;
    const message = `${key} in ${this.location} is ${how}, which is not supported. Zip the store again, stored or deflated, without a password.`;
    throw new ProblemError("zip_unsupported", key, message);
  }

  #cached(key: string, entry: ZipEntry): Promise<Uint8Array> {
    return this.#unpacked.get(key, () => this.#whole(key, entry, {}));
  }

  async #whole(key: string, entry: ZipEntry, { signal, maxBytes = LIMITS.zipEntryBytes }: ReadOptions) {
    if (Math.max(entry.bytes, entry.packedBytes) > maxBytes) throw tooLarge(`${key} in ${this.location}`, maxBytes);
    const packed = await this.#packed(key, entry, 0, entry.packedBytes, signal);
    const bytes =
      entry.method === STORED ? packed : await decompress(packed, "deflate-raw", entry.bytes).catch(() => undefined);
    if (bytes?.length !== entry.bytes || crc32(bytes) !== entry.crc) throw this.#damaged(key);
    return bytes;
  }

  async #packed(key: string, entry: ZipEntry, offset: number, length: number, signal: AbortSignal | undefined) {
    const read = async (from: number, count: number) =>
      (Number.isSafeInteger(from + count) &&
        (await this.#file.getRange("", { offset: from, length: count }, { signal }))) ||
      new Uint8Array();
    let start = this.#dataOffsets.get(entry);
    if (start === undefined) {
      const head = await read(
        entry.headerOffset,
        HEADER_BYTES + entry.nameBytes + EXTRA_BYTES + (offset === 0 ? length : 0),
      );
      const view = viewOf(head);
      if (head.length < HEADER_BYTES || view.getUint32(0, true) !== HEADER) throw this.#damaged(key);
      const headerBytes = HEADER_BYTES + view.getUint16(26, true) + view.getUint16(28, true);
      start = entry.headerOffset + headerBytes;
      this.#dataOffsets.set(entry, start);
      const from = headerBytes + offset;
      if (from + length <= head.length) return head.subarray(from, from + length);
    }
    const bytes = await read(start + offset, length);
    if (bytes.length !== length) throw this.#damaged(key);
    return bytes;
  }

  #damaged(key: string): ProblemError {
    const message = `${key} in ${this.location} is damaged. Retry; if it stays so, copy or write the zip again.`;
    return new ProblemError("zip_invalid", key, message);
  }
}
