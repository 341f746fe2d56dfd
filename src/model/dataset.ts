import type { ByteStore } from "../base/byte-store";
import type { JsonObject } from "../base/json";
import { joinPath, pathWithin } from "../base/path";
import { isCancellation, ProblemError, type Report, toProblem } from "../base/problem";
import type { StagePosition } from "./footprints";
import type { ArrayInfo, ImageInfo } from "./image";
import type { PlateInfo, WellInfo } from "./plate";
import type { Screen } from "./screen";
import type { Space } from "./space";
import type { DatasetTree } from "./tree";
import type { Footprint } from "./well-layout";

/** Reads the nodes of one hierarchy by path. Nothing that uses it knows the format. */
export interface Reader {
  well(path: string, signal?: AbortSignal): Promise<WellInfo>;
  image(path: string, signal?: AbortSignal): Promise<ImageInfo>;
  array(path: string, signal?: AbortSignal): Promise<ArrayInfo>;
  /** The encoded bytes of a chunk; undefined if it was never written. */
  chunk(path: string, array: ArrayInfo, coords: number[], signal?: AbortSignal): Promise<Uint8Array | undefined>;
  /** The file that holds a chunk, for messages. */
  chunkPath(path: string, array: ArrayInfo, coords: number[]): string;
  /** Whether `array` was read from a copy of the metadata that is out of date. Worth asking when a chunk does not decode. */
  isOutdated?(path: string, array: ArrayInfo): Promise<boolean>;
}

/** What a collection may know beyond the paths of its images. */
export interface CollectionInfo {
  /** What to call its images, by path. */
  names?: Record<string, string>;
  /** Where its images lie, if they belong together and are not just a gallery. */
  space?: Space;
  /** The paths of label images that belong to the collection as a whole. */
  labels?: string[];
  /** Only where the images move: `space` at an index along their time axis. `space` itself is that at 0. */
  spaceAt?: (time: number) => Space;
  /** Where its images have different channels: the names of all, and by image path which of them each of its own is. */
  channels?: { names: string[]; byImage: Record<string, number[]> };
}

export type Root =
  | { kind: "image"; image: ImageInfo }
  | ({ kind: "well" | "collection"; well: WellInfo } & CollectionInfo)
  | { kind: "plate"; plate: PlateInfo }
  | { kind: "screen"; screen: Screen };

/** A node above the opened one. */
export interface Ancestor {
  kind: "plate" | "well";
  name: string;
  url: string;
  /** The opened node's path inside it. */
  path: string;
}

export interface LabelImage {
  name: string;
  /** Inside the source. */
  path: string;
  /** Its colours and properties, as stored. */
  description: Record<string, unknown>;
}

/** For a format that stores more of its labels than their pixels. */
export interface StoredLabels {
  /** The names of an image's labels, without reading the labels themselves. Rejects if the list cannot be read. */
  names(image: string, report: Report): Promise<string[]>;
  /** Undefined where there is no label image. */
  describe(path: string): Promise<{ hasColors: boolean; hasProperties: boolean } | undefined>;
  /** The space that holds both, where a transformation moves the labels on their image. */
  spaceWith(image: string, labels: string, report: Report): Promise<Space | undefined>;
}

/** For a format that stores tables. These few questions decide whether a table reader has to start. */
export interface StoredTables {
  store: ByteStore;
  hasGroup(path: string): Promise<boolean>;
  isTable(path: string): Promise<boolean>;
  /** The tables that a group's own metadata lists. */
  listedIn(group: string): Promise<string[] | undefined>;
}

/** For a format whose metadata is JSON documents, which can be shown and validated. */
export interface MetadataDocuments {
  /** With any translation applied. */
  store: ByteStore;
  version: 2 | 3;
  /** Those that have been read so far, by their key in the dataset. */
  loaded: ReadonlyMap<string, JsonObject>;
  /** The finest level's own scale and translation as they are written, without any that the image adds. */
  firstLevelAsWritten(): Promise<Record<"scale" | "translation", unknown[]>>;
}

/** An opened source. */
export interface Dataset extends Reader {
  name: string;
  root: Root;
  /** Set where another node than the one asked for was opened. Paths in the dataset start from there. */
  moved?: {
    /** "up" from a level or a row to its image or plate; "down" from a root to its only image. */
    direction: "up" | "down";
    /** From the upper node to the lower. */
    path: string;
    /** The address of the opened node. */
    location: string;
  };
  /** For N5, HDF5 and plain Zarr: everything in the container, whether or not it is open. */
  tree?: DatasetTree;
  /** The coordinate systems of the scene, or of the image at `path`, with any fields loaded. Read once. */
  space?(path?: string): Promise<Space>;
  /** Stage positions recorded outside the fields, by image path. Read once, on first use. */
  stagePositions(): Promise<Map<string, StagePosition>>;
  /** The plate's overview at `url`, or beside the plate. Undefined if none is there; rejects if it cannot be used. */
  overview(url?: string): Promise<Overview | undefined>;
  /** The plate and well that hold this source, outermost first. */
  ancestors(): Promise<Ancestor[]>;
  labels(path: string): Promise<LabelImage[]>;
  /** Set where the address was a label image's, and this is the image beneath. Without `path`, they are another store. */
  addressedLabels?: { name: string; path: string | undefined };
  storedLabels?: StoredLabels;
  storedTables?: StoredTables;
  documents?: MetadataDocuments;
}

export async function labelNamesOf(dataset: Dataset, image: string, report: Report): Promise<string[]> {
  return dataset.storedLabels?.names(image, report) ?? (await dataset.labels(image)).map(({ name }) => name);
}

/** For the viewer, where a list that cannot be read must not hold up the picture. */
export function labelNamesOrNone(dataset: Dataset, image: string, report: Report): Promise<string[]> {
  return labelNamesOf(dataset, image, report).catch((error) => {
    if (!isCancellation(error)) report({ ...toProblem(error, joinPath(image, "labels")), severity: "warning" });
    return [];
  });
}

/** Label images that are not in an image's own `labels` folder: their paths by name. */
export function sharedLabelsOf({ root, addressedLabels }: Dataset): Map<string, string> {
  const shared = new Map<string, string>();
  if (addressedLabels?.path !== undefined) shared.set(addressedLabels.name, addressedLabels.path);
  for (const path of (root.kind === "collection" && root.labels) || []) {
    const name = pathWithin("labels", path);
    if (name) shared.set(name, path);
  }
  return shared;
}

/** One acquisition of a plate, stitched into one image. */
export interface Mosaic {
  acquisition: number | undefined;
  path: string;
  image: ImageInfo;
  /** Of each level. */
  arrays: ArrayInfo[];
  /** The plate's index at the mosaic's index 0, for axes that the mosaic covers in part. */
  starts: Record<string, number>;
  /** Wells that were left out because their fields are unlike the rest, or unreadable. */
  uncovered: Set<string>;
}

export interface Overview {
  /** The plate's metadata as it was when indexed. It reads without requests. */
  copy: Reader;
  /** Reads the mosaics. */
  reader: Reader;
  unit: string | undefined;
  /** By well path. Wells that are alike share one list. */
  footprints: Map<string, Footprint[]>;
  /** The wells whose footprints fix the size of a cell. */
  survey: string[];
  mosaics: Mosaic[];
  /** The plate with its wells where the mosaics have them. */
  plate: PlateInfo;
  /** Another whenever the plate is indexed to another result. Empty in an overview that has none. */
  stamp?: string;
}

export function staleOverview(changed: string): ProblemError {
  const message = `The plate's overview is set aside, because ${changed} has changed since it was made. Run "zarrscope index" on the plate again.`;
  return new ProblemError("overview_stale", "", message);
}
