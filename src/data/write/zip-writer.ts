import { Zip, ZipPassThrough } from "fflate";
import { delay } from "../../base/concurrency";
import type { WritableStore } from "../stores/store";

const isMetadata = (key: string) => key.endsWith("zarr.json");
/** Checksumming this much takes about a frame. */
const BYTES_BETWEEN_PAUSES = 4 * 2 ** 20;

/** Collects a store in memory and packs it as RFC-9 recommends: entries stored, metadata first, root first of all. */
export class ZipWriter implements WritableStore {
  readonly #files = new Map<string, Uint8Array>();

  async set(key: string, bytes: Uint8Array): Promise<void> {
    this.#files.set(key, bytes);
  }

  async pack(comment: string): Promise<Blob> {
    const parts: Uint8Array[] = [];
    const zip = new Zip((error, part) => {
      if (error) throw error;
      parts.push(part);
    });
    const rank = (key: string) => (isMetadata(key) ? key.split("/").length : Number.MAX_SAFE_INTEGER);
    let sincePause = 0;
    for (const [key, bytes] of [...this.#files].sort(([a], [b]) => rank(a) - rank(b))) {
      const entry = new ZipPassThrough(key);
      zip.add(entry);
      entry.push(bytes, true);
      sincePause += bytes.length;
      if (sincePause > BYTES_BETWEEN_PAUSES) sincePause = await delay(0).then(() => 0);
    }
    zip.end();
    // The library writes no archive comment; its length is the file's last field.
    const [end, text] = [parts.at(-1)!, new TextEncoder().encode(comment)];
    new DataView(end.buffer, end.byteOffset).setUint16(end.length - 2, text.length, true);
    return new Blob([...parts, text] as Uint8Array<ArrayBuffer>[], { type: "application/zip" });
  }
}
