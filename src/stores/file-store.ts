import { mkdir, open, readFile, stat, writeFile } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { escapes } from "../model/path";
import { messageOf, ProblemError } from "../model/problem";
import type { ByteRange, Store, WritableStore } from "./store";

const ABSENT = new Set(["ENOENT", "ENOTDIR", "EISDIR"]);

/** A folder on disk, in Node. */
export class FileStore implements Store, WritableStore {
  readonly location: string;

  constructor(folder: string) {
    this.location = resolve(folder);
  }

  get(key: string) {
    return this.#read(key, async (file) => {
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
        const { size } = await handle.stat();
        const bytes = new Uint8Array(Math.min(length, size));
        const { bytesRead } = await handle.read(bytes, 0, bytes.length, offsetIn(size));
        return bytes.subarray(0, bytesRead);
      } finally {
        await handle.close();
      }
    });
  }

  async #read(key: string, read: (file: string) => Promise<Uint8Array>): Promise<Uint8Array | undefined> {
    const file = this.#fileOf(key);
    try {
      return await read(file);
    } catch (error) {
      if (ABSENT.has((error as NodeJS.ErrnoException).code ?? "")) return undefined;
      throw new ProblemError("store_error", key, `Could not read ${file}: ${messageOf(error)}`, { cause: error });
    }
  }

  #fileOf(key: string): string {
    if (escapes(key)) throw new ProblemError("path_outside_store", key, `The path "${key}" leaves ${this.location}.`);
    return join(this.location, key);
  }
}
