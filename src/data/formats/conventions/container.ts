// What N5, HDF5 and plain Zarr have in common: a tree of groups and arrays with attributes. Conventions are read on top.

import type { JsonObject } from "../../../base/json";
import { formatBytes, LIMITS } from "../../../base/limits";
import { escapes, joinPath } from "../../../base/path";
import { ProblemError } from "../../../base/problem";
import { byteWidth, memoryType, type Sample, toSample } from "../../../model/dtype";
import { type ArrayInfo, type ChunkEncoding, product } from "../../../model/image";
import type { ContainerFormat } from "../../../model/tree";
import { digest } from "../zarr/array-metadata";

export interface ContainerNode {
  attributes: JsonObject;
  /** Only for an array. Slowest-varying first. */
  shape?: number[];
  dataType?: string;
  /** Equal for paths that links lead to the same node. */
  id?: string;
}

export interface StoredArray {
  info: ArrayInfo;
  /** Encoded; undefined if it was never written. */
  chunk(coords: number[], signal?: AbortSignal): Promise<Uint8Array | undefined>;
}

export interface Container {
  format: ContainerFormat;
  /** Undefined where nothing is, and also for an N5 group without attributes. */
  node(path: string): Promise<ContainerNode | undefined>;
  /** Undefined where the store cannot list. */
  children(path: string): Promise<string[] | undefined>;
  array(path: string): Promise<StoredArray>;
  /** Only in HDF5: an array of single characters, as bytes. */
  characters?(path: string): Promise<StoredArray>;
  /** For messages. */
  chunkName(path: string, coords: number[]): string;
}

export function describeArray(
  path: string,
  shape: number[],
  stored: Omit<ChunkEncoding, "order" | "filters">,
  fill?: Sample,
): ArrayInfo {
  const bytes = product(stored.shape) * byteWidth(stored.type);
  if (bytes > LIMITS.chunkBytes) {
    const message = `The chunks of "${path}" are ${formatBytes(bytes)} each; the limit is ${formatBytes(LIMITS.chunkBytes)}. Write it with smaller chunks.`;
    throw new ProblemError("limit_exceeded", path, message);
  }
  const encoding = { ...stored, order: shape.map((_, axis) => axis), filters: [] };
  const dtype = memoryType(stored.type);
  const signature = digest(JSON.stringify([shape, String(fill), encoding]));
  return { shape, chunkShape: stored.shape, dtype, fill: fill ?? toSample(dtype, 0), encoding, signature };
}

export function missingArray(path: string): ProblemError {
  const message = `There is no dataset at "${path}". Check the path, and that the data was copied whole.`;
  return new ProblemError("dataset_path_not_found", path, message);
}

export function invalidMetadata(path: string, fault: string): ProblemError {
  const message = `The image${path && ` "${path}"`} cannot be shown: ${fault}. Mend its metadata.`;
  return new ProblemError("image_metadata_invalid", path, message);
}

/** The key of a file that the one at `from` names. An absolute path is the writer's machine's, so only its name counts. */
export function linkedKey(from: string, stated: string, owner: string): string {
  const path = stated.replaceAll("\\", "/");
  const relative = /^(\/|[a-z][a-z0-9+]*:)/i.test(path) ? joinPath(path).split("/").at(-1)! : path;
  if (escapes(relative)) {
    const message = `${owner} refers to "${stated}", which is outside its folder. Put that beside it, and correct the reference.`;
    throw new ProblemError("path_outside_store", stated, message);
  }
  return joinPath(from.slice(0, from.lastIndexOf("/") + 1), relative);
}
