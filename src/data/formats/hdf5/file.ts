import { ByteCache } from "../../../base/byte-cache";
import { LIMITS } from "../../../base/limits";
import { ProblemError } from "../../../base/problem";
import type { Store } from "../../stores/store";
import { Cursor, Malformed, type Widths } from "./cursor";
import { isHdf5, SUPERBLOCK_OFFSETS } from "./signature";

const PAGE_BYTES = 4096;
/** Writers put the root group, and often all of a small file's structure, at the start. */
const FIRST_BYTES = 8 * PAGE_BYTES;
const CACHE_BYTES = 32 * 2 ** 20;

/** One HDF5 file. Its structures are read in cached pages; samples are read exactly. */
export class Hdf5File {
  readonly store: Store;
  readonly key: string;
  readonly name: string;
  widths: Widths = { address: 8, length: 8 };
  root = 0;
  #base = 0;
  readonly #pages = new ByteCache<Promise<Uint8Array>>(CACHE_BYTES);

  private constructor(store: Store, key: string, name: string) {
    this.store = store;
    this.key = key;
    this.name = name;
  }

  /** Undefined if there is no such file. */
  static async open(store: Store, key: string, name: string, signal?: AbortSignal): Promise<Hdf5File | undefined> {
    const first = await store.getRange(key, { offset: 0, length: FIRST_BYTES }, { signal });
    if (!first) return undefined;
    const file = new Hdf5File(store, key, name);
    file.#keep(0, FIRST_BYTES / PAGE_BYTES, Promise.resolve(first));
    for (const at of SUPERBLOCK_OFFSETS) {
      const block = await file.read(at, 128);
      if (block.left === 0) break;
      if (!isHdf5(block.bytes)) continue;
      await file.explained(async () => file.#readSuperblock(block.skip(8), at));
      return file;
    }
    const message = `${name} is not an HDF5 file: it lacks the signature. Check that it is the right file, and was copied whole.`;
    throw new ProblemError("not_hdf5", name, message);
  }

  /** Fewer than `length` bytes where the file ends, so a record of unknown size can be asked for generously. */
  async read(address: number, length: number): Promise<Cursor> {
    this.#check(address, length, LIMITS.metadataBytes);
    const start = this.#base + address;
    const [first, end] = [Math.floor(start / PAGE_BYTES), Math.ceil((start + length) / PAGE_BYTES)];
    const pages: Promise<Uint8Array>[] = [];
    while (first + pages.length < end) {
      const page = first + pages.length;
      const known = this.#pages.get(String(page));
      if (known) pages.push(known);
      else {
        // One page more, since what a record points to often follows it.
        let count = 1;
        while (page + count <= end && !this.#pages.has(String(page + count))) count++;
        const fetched = this.#keep(page, count, this.#fetch(page * PAGE_BYTES, count * PAGE_BYTES));
        pages.push(...fetched.slice(0, end - page));
      }
    }
    const parts = await Promise.all(pages);
    const whole = parts.length === 1 ? parts[0]! : joined(parts);
    return new Cursor(whole.subarray(start % PAGE_BYTES, (start % PAGE_BYTES) + length), this.widths);
  }

  async samples(address: number, length: number, signal?: AbortSignal): Promise<Uint8Array> {
    this.#check(address, length, 2 * LIMITS.chunkBytes);
    const bytes = await this.#fetch(this.#base + address, length, signal);
    if (bytes.length !== length) throw new Malformed("it ends before its data does");
    return bytes;
  }

  /** Words what `work` finds wrong with the file. A failure to fetch passes unchanged. */
  async explained<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (cause) {
      if (!(cause instanceof Malformed)) throw cause;
      const message = `${this.name} is damaged (${cause.message}). Check that it was closed by its writer and copied whole.`;
      throw new ProblemError("hdf5_invalid", this.name, message, { cause });
    }
  }

  unsupported(what: string, path = this.name): ProblemError {
    const message = `${this.name} uses ${what}, which is not supported. Copy the data into a plain chunked dataset.`;
    return new ProblemError("hdf5_unsupported", path, message);
  }

  #readSuperblock(block: Cursor, at: number): void {
    const version = block.uint(1);
    if (version > 3) throw this.unsupported(`superblock version ${version}`);
    if (version < 2) block.skip(4);
    this.widths = { address: block.uint(1), length: block.uint(1) };
    if (!Object.values(this.widths).every((width) => [2, 4, 8].includes(width))) {
      throw new Malformed("its superblock states an impossible size of address");
    }
    const { address } = this.widths;
    this.root = block.skip([9 + 5 * address, 13 + 5 * address][version] ?? 1 + 3 * address).uint(address);
    this.#base = at;
  }

  #check(address: number, length: number, limit: number): void {
    if (address >= 0 && length >= 0 && length <= limit && Number.isSafeInteger(address) && Number.isInteger(length))
      return;
    throw new Malformed("a record has an impossible address or size");
  }

  async #fetch(offset: number, length: number, signal?: AbortSignal): Promise<Uint8Array> {
    const bytes = await this.store.getRange(this.key, { offset, length }, { signal });
    if (bytes) return bytes;
    throw new ProblemError("not_found", this.name, `${this.name} is no longer there. Open it again.`);
  }

  #keep(first: number, count: number, fetching: Promise<Uint8Array>): Promise<Uint8Array>[] {
    return Array.from({ length: count }, (_, i) => {
      const page = fetching.then((bytes) => bytes.slice(i * PAGE_BYTES, (i + 1) * PAGE_BYTES));
      this.#pages.set(String(first + i), page, PAGE_BYTES);
      page.catch(() => this.#pages.delete(String(first + i)));
      return page;
    });
  }
}

function joined(parts: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
