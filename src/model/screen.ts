// A screen is a list of plates or images. Its paths begin with an entry's name: "P1/B/3/0".
import type { Dataset, Mosaic, Reader } from "./dataset";
import type { WorldRect } from "./geometry";
import type { FieldEntry, PlateInfo } from "./plate";

/** One line of the list, or one store in the folder. */
export interface ScreenEntry {
  /** No other entry has it, and it holds no slash. */
  name: string;
  /** As the list gives it, so that it stays the same when the list is moved with its plates. */
  address: string;
  /** The last part of its address, without an ending such as ".ome.zarr". */
  folder: string;
  /** What the list says of it, by column. */
  cells: Record<string, string>;
}

/** Where an entry is. */
export interface EntrySource {
  /** As a user would give it to open the entry alone: an absolute path, or an address on a server. */
  source: string;
  isLocal: boolean;
}

export interface Screen {
  /** In the order of the list. */
  entries: ScreenEntry[];
  /** Those of the list's columns that hold no address. */
  columns: string[];
  /** The entry as a source of its own, whose paths lack its name. A failure is not kept. */
  open(name: string): Promise<Dataset>;
  /** What `open` gives, if it has been opened already. */
  opened(name: string): Dataset | undefined;
  /** It opens the entry only where the address may mean two things. */
  sourceOf(name: string): Promise<EntrySource>;
  /** From the overview without a request, else by opening the entry. Undefined if it is no plate. */
  plate(name: string): Promise<PlateInfo | undefined>;
  /** What `plate` gives, if that is known already. Plates that are alike may share one object. */
  knownPlate(name: string): PlateInfo | undefined;
  /** The fields of a well, by its path in its plate. From the overview without a request, else from the well. */
  fields(name: string, well: string): Promise<FieldEntry[]>;
  /** Read once. Undefined if there is none, or if it cannot be used, which is then reported. */
  overview(): Promise<ScreenOverview | undefined>;
}

/** Small pictures of the plates that are alike in type, channels and planes, side by side in one image. */
export type ScreenMosaic = Omit<Mosaic, "uncovered" | "acquisition">;

/** One acquisition of a plate in a mosaic. */
export interface PlateThumbnail {
  mosaic: ScreenMosaic;
  /** The plate's own id. */
  acquisition: number | undefined;
  /** What holds the plate's `wholeGrid`, in the mosaic's world. */
  rect: WorldRect;
  /** The paths in the plate of the wells that it lacks. */
  uncovered: string[];
}

export interface RecordedPlate {
  plate: PlateInfo;
  /** By well path. */
  fields: Map<string, FieldEntry[]>;
  /** In the order of the plate's acquisitions. */
  thumbnails: PlateThumbnail[];
  /** That of the plate's own overview, from which the thumbnails were made. */
  stamp: string;
  /** Where that overview is, if not beside the plate. */
  overviewUrl?: string;
}

export interface ScreenOverview {
  /** Reads the mosaics. */
  reader: Reader;
  /** By entry name. An entry that has been added or has another address since is not among them. */
  plates: Map<string, RecordedPlate>;
}

/** The entry's name, and the path inside it. */
export function splitEntryPath(path: string): [name: string, inside: string] {
  const cut = path.indexOf("/");
  return cut < 0 ? [path, ""] : [path.slice(0, cut), path.slice(cut + 1)];
}
