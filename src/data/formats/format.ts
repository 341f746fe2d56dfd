import type { Dataset } from "../../model/dataset";
import type { DatasetTree, MetadataTree } from "../../model/tree";
import type { TransportOptions } from "../stores/http-options";
import { folderName, type Store } from "../stores/store";
import type { OpenOptions } from "./ngff/dataset";

/** How a format is recognised. Every page loads this much of it, and its reader only on first use. */
export interface Format {
  name: string;
  /** A "description" is a small file whose pixels lie beside it. Its ending alone does not show it to be data. */
  kind: "file" | "folder" | "description";
  /** Of the file's or folder's name. */
  ending?: RegExp;
  /** Tells a file whatever its name. It is tried on the bytes from each of `offsets`: at least 8, where the file has them. */
  signature?: { matches(bytes: Uint8Array): boolean; offsets: number[] };
  /** Text near the start of a description that tells it from other files with its ending. */
  mark?: string;
  load(): Promise<FormatReader>;
}

export interface FormatReader {
  /** Undefined if nothing is there. */
  open(found: Found, options: SourceOptions): Promise<Dataset | undefined>;
  /** For a folder whose name says nothing: the way to open it, if its listing or its files show this format. */
  recognise?(folder: Store, options: SourceOptions): Promise<(() => Promise<Dataset | undefined>) | undefined>;
  /** What a file holds, for the tree of a folder of several. */
  tree?(file: FileAddress, signal?: AbortSignal): Promise<DatasetTree | undefined>;
  /** The names beside a description that have to be served with it. */
  companions?(name: string, read: () => Promise<string>): Promise<string[]>;
}

export interface FileAddress {
  /** The folder, or with an empty `key` a file that has no folder around it. */
  store: Store;
  key: string;
  name: string;
}

/** A file or folder that is taken to be of a format. */
export interface Found extends FileAddress {
  /** The store at its own address. */
  root: Store;
  /** What the source's address goes on to name inside it. */
  inside: string;
}

export interface SourceOptions extends OpenOptions {
  /** The path of a dataset or group inside the source. It may as well end the source's address. */
  dataset?: string | undefined;
  /** A jq program that rewrites the metadata tree before it is interpreted. */
  translation?: string | undefined;
  /** The address of a screen's overview that is not beside its list or folder. */
  overview?: string | undefined;
  /** How to ask servers for what a list names, where the list itself is on none. */
  transport?: TransportOptions | undefined;
  /** The source is an entry of a screen, and so is no screen itself. */
  isEntry?: boolean;
  /** Hears of each store that the source is tried as. The last is the one that opened. */
  onStore?: (store: Store) => void;
  /** Hears the tree that a translation is given, before it runs. */
  onTree?: (tree: MetadataTree) => void;
  /**
   * Hears of an N5 or HDF5 container as it is stored, even if nothing in it then opens. `root` is its address, if the
   * source lies inside it.
   */
  onContainer?: ((tree: DatasetTree, root?: string) => void) | undefined;
}

export const nameOfStore = (store: Store) => folderName(store) ?? "Image";

/** A file is read through its folder where there is one, so that it can refer to its neighbours. */
export function foundAt(root: Store, inside: string): Found {
  const up = root.parent?.();
  return { store: up?.store ?? root, key: up?.name ?? "", name: nameOfStore(root), root, inside };
}
