import type { JsonObject } from "../base/json";

/** Such as "n5", "hdf5" or "zarr". Some conventions hold in only one of them. */
export type ContainerFormat = string;

export interface TreeEntry {
  name: string;
  /** From the container's root. */
  path: string;
  /** Only for a dataset. Its shape is slowest-varying first. */
  array?: { shape: number[]; dataType: string };
  /** Why it could not be read. */
  problem?: string;
}

/** The groups and datasets of a container, read as they are asked for. */
export interface DatasetTree {
  format: ContainerFormat;
  /** Of what is open, from the container's root. */
  path: string;
  /** What a group holds. Not `complete` where the server cannot list, and only the usual names were tried. */
  list(path: string): Promise<{ entries: TreeEntry[]; complete: boolean }>;
}

/** All of a container's metadata, as a translation takes and gives it. */
export interface MetadataTree {
  attributes: JsonObject;
  children: Record<string, MetadataTree>;
}
