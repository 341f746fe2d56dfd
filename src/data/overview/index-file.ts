import { isGzip } from "../../base/bytes";
import { LIMITS } from "../../base/limits";
import { decodeText } from "../../base/text";
import { gzip, inflate } from "../codecs/deflate";
import type { Store, WritableStore } from "../stores/store";
import { INDEX_FILE } from "./format";

/** The index of a plate's or a screen's overview, not yet checked. */
export async function readIndexFile(store: Store, signal?: AbortSignal): Promise<unknown> {
  const stored = await store.get(INDEX_FILE, { signal });
  if (!stored) throw new Error(`${INDEX_FILE} is missing`);
  // A server that labels the file as gzip-encoded has the browser unpack it.
  const bytes = isGzip(stored) ? await inflate(stored, 4 * LIMITS.metadataBytes) : stored;
  return JSON.parse(decodeText(bytes));
}

export async function writeIndexFile(out: WritableStore, index: object): Promise<void> {
  await out.set(INDEX_FILE, await gzip(new TextEncoder().encode(JSON.stringify(index))));
}
