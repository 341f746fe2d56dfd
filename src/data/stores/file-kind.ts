// What a file is, by its bytes.
import { joinPath } from "../../base/path";
import type { Format } from "../formats/format";
import { FORMATS, formatNamed } from "../formats/list";
import type { ReadOptions, Store } from "./store";

export type FileKind = Format | "zip" | "references" | "tiff";

export const SIGNATURE_BYTES = 8;
/** Names in a path inside a file that is known only by its contents. */
const DEEPEST_PATH = 8;
/** Covers HDF5's usual user blocks, and the first keys of a reference file. */
export const KIND_BYTES = 4096 + SIGNATURE_BYTES;

/** The places past the first bytes where a format's signature may be. */
export const LATE_SIGNATURES = FORMATS.flatMap((format) =>
  (format.signature?.offsets ?? []).filter((offset) => offset >= KIND_BYTES).map((offset) => ({ format, offset })),
).sort((a, b) => a.offset - b.offset);

/** Version 1's own keys, or the key of any Zarr document. */
const REFERENCE_KEY = /"(refs|templates|gen|([^"]*\/)?(\.zgroup|\.zarray|\.zattrs|zarr\.json))"\s*:\s*["[{]/;

/** Whether a name alone shows a file to be data. */
export const isDataFileName = (name: string) => /\.(zip|ozx)$/i.test(name) || formatNamed(name)?.kind === "file";
export const isDataFolderName = (name: string) => /\.zarr$/i.test(name) || formatNamed(name)?.kind === "folder";
/** Whether a file with this name is read by a format, and is no zip. */
export const isFormatFileName = (name: string) => (formatNamed(name)?.kind ?? "folder") !== "folder";

/** What a file is, by its first bytes. */
export function kindOfFile(start: Uint8Array): FileKind | undefined {
  // A zip may hold any other file at any offset.
  if (start[0] === 0x50 && start[1] === 0x4b && start[2] === 3 && start[3] === 4) return "zip";
  const format = FORMATS.find(({ signature }) =>
    signature?.offsets.some((at) => signature.matches(start.subarray(at))),
  );
  if (format) return format;
  const text = new TextDecoder().decode(start);
  if (/^(II[*+]\0|MM\0[*+])/.test(text)) return "tiff";
  return /^\s*\{/.test(text) && REFERENCE_KEY.test(text) ? "references" : undefined;
}

/** The format of the file at `key`, whatever its name. */
export async function formatOfFile(store: Store, key: string, options?: ReadOptions): Promise<Format | undefined> {
  const start = await store.getRange(key, { offset: 0, length: KIND_BYTES }, options);
  const kind = start && kindOfFile(start);
  if (typeof kind === "object") return kind;
  if (!start || kind === "zip" || start.length < KIND_BYTES) return undefined;
  for (const { format, offset } of LATE_SIGNATURES) {
    const bytes = await store.getRange(key, { offset, length: SIGNATURE_BYTES }, options);
    if (!bytes?.length) break;
    if (format.signature?.matches(bytes)) return format;
  }
  return undefined;
}

export interface PathInFile {
  file: Store;
  inside: string;
}

/** The files that an address may lead into: its own, then each one above it short of the server's root. */
export function pathsInto(store: Store): PathInFile[] {
  const candidates = [{ file: store, inside: "" }];
  let inside = "";
  for (let up = store.parent?.(); up?.store.parent?.() && candidates.length <= DEEPEST_PATH; up = up.store.parent()) {
    inside = joinPath(up.name, inside);
    candidates.push({ file: up.store, inside });
  }
  return candidates;
}
