import { mkdir, open, readdir, readFile, stat, writeFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { messageOf, ProblemError } from "../../base/problem";
import {
  type ByteRange,
  checkKey,
  fileChanged,
  type ReadOptions,
  type Store,
  tooLarge,
  type WritableStore,
} from "./store";

const ABSENT = new Set(["ENOENT", "ENOTDIR", "EISDIR"]);

/** A folder on disk, in Node. */
export class FileStore implements Store, WritableStore {
  readonly location: string;
  /** The size, date and inode of each file that is read in parts, whose readers keep its offsets. */
  readonly #versions = new Map<string, string>();

  constructor(folder: string) {
    this.location = resolve(folder);
  }

  get(key: string, { maxBytes }: ReadOptions = {}) {
    return this.#read(key, async (file) => {
      if (maxBytes !== undefined && (await stat(file)).size > maxBytes) throw tooLarge(file, maxBytes);
      const { buffer, byteOffset, length } = await readFile(file);
      return new Uint8Array(buffer, byteOffset, length);
    });
  }

  getRange(key: string, { offset, length }: ByteRange) {
    return this.#readPart(key, length, () => offset);
  }

  getSuffix(key: string, length: number) {
    return this.#readPart(key, length, (size) => Math.max(0, size - length));
  }

  async set(key: string, bytes: Uint8Array) {
    const file = this.#fileOf(key);
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, bytes);
  }

  async list(path: string) {
    const entries = await this.#read(path, (folder) => readdir(folder, { withFileTypes: true }));
    return (entries ?? []).filter((entry) => !entry.isFile()).map(({ name }) => name);
  }

  async listFiles() {
    const entries = await this.#read("", (folder) => readdir(folder, { withFileTypes: true }));
    return (entries ?? []).filter((entry) => entry.isFile()).map(({ name }) => name);
  }

  child(path: string) {
    return new FileStore(this.#fileOf(path));
  }

  exists() {
    return stat(this.location).then(
      () => true,
      () => false,
    );
  }

  parent() {
    const folder = dirname(this.location);
    return folder === this.location ? undefined : { store: new FileStore(folder), name: basename(this.location) };
  }

  beside(suffix: string) {
    return new FileStore(this.location + suffix);
  }

  #readPart(key: string, length: number, offsetIn: (size: number) => number) {
    return this.#read(key, async (file) => {
      const handle = await open(file);
      try {
        const { size, mtimeMs, ino } = await handle.stat();
        const version = `${size} ${mtimeMs} ${ino}`;
        if ((this.#versions.get(file) ?? version) !== version) throw fileChanged(file);
        this.#versions.set(file, version);
        const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offsetIn(size))));
        if (bytes.length === 0) return bytes;
        const { bytesRead } = await handle.read(bytes, 0, bytes.length, offsetIn(size));
        return bytes.subarray(0, bytesRead);
      } finally {
        await handle.close();
      }
    });
  }

  async #read<T>(key: string, read: (file: string) => Promise<T>): Promise<T | undefined> {
    const file = this.#fileOf(key);
    try {
      return await read(file);
    } catch (error) {
      if (error instanceof ProblemError) throw error;
      if (ABSENT.has((error as NodeJS.ErrnoException).code ?? "")) return undefined;
      throw new ProblemError("store_error", key, `Could not read ${file}: ${messageOf(error)}`, { cause: error });
    }
  }

  #fileOf(key: string): string {
    checkKey(key, this.location);
    return join(this.location, key);
  }
}
