import type { ByteRange, ByteStore, ReadOptions } from "../../base/byte-store";
import { formatBytes } from "../../base/limits";
import { escapes } from "../../base/path";
import { type Problem, ProblemError, warning } from "../../base/problem";
import type { TransportOptions } from "./http-options";

export type { ByteRange, ReadOptions };

/** Bytes by key, and what a store may know of its surroundings. */
export interface Store extends ByteStore {
  /** What to call it, where that is not its name in its parent. */
  readonly name?: string;
  /** For a store that is a folder or a file on a server: its address as it was given, and how to ask there. */
  readonly web?: { url: URL; options: TransportOptions };
  /** For an address that was taken for a file because of an ending: the store that it is if that was wrong. */
  readonly asFolder?: Store;
  /** The names of the folders directly inside `path`, where the store can tell. */
  list?(path: string): Promise<string[]>;
  /** The names of the files at the top of a folder on this computer. */
  listFiles?(): Promise<string[]>;
  /** The paths of the stores in a zip or a dropped folder that holds several and is not one itself. */
  innerStores?(): Promise<string[]>;
  /** The files among those stores that may list them. */
  innerSheets?(): Promise<Store[]>;
  /** For a file on disk, in Node: what is at a path that starts at its folder, or is absolute. */
  readonly onDisk?: (path: string) => { source: string; store(): Store };
  /** The store of a folder inside this one, where it has an address of its own. */
  child?(path: string): Store;
  /** Whether anything at all is at the store's own address. */
  exists?(): Promise<boolean>;
  /** Why requests to the store fail, where the failure itself does not say. */
  explainFailure?(): Promise<Error>;
  /** The store one folder up and this one's name in it, where the store can reach there. */
  parent?(): { store: Store; name: string } | undefined;
  /** The store whose name is this one's with `suffix` appended. */
  beside?(suffix: string): Store | undefined;
}

export const folderName = (store: Store) => store.name ?? store.parent?.()?.name;

export function checkKey(key: string, location: string): void {
  if (!escapes(key)) return;
  const message = `The path "${key}" leaves ${location}. Correct the metadata that names it.`;
  throw new ProblemError("path_outside_store", key, message);
}

export function tooLarge(name: string, limit: number): ProblemError {
  const message = `${name} is larger than the limit of ${formatBytes(limit)}. Check that it is the right file, or split the data.`;
  return new ProblemError("limit_exceeded", "", message);
}

export function fileChanged(name: string): ProblemError {
  const message = `${name} was replaced while it was being read. Open it again once it has been written.`;
  return new ProblemError("file_changed", "", message);
}

export function reopenedNotice(path: string): Problem {
  return warning("reopened", path, "A file was replaced while it was open, so the source has been opened again.");
}

export interface WritableStore {
  set(key: string, bytes: Uint8Array): Promise<void>;
}
