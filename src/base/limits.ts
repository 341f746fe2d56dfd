/** Above anything real. Past these a store is refused before memory is allocated. `docs/reference/limits.md` lists them. */
export const LIMITS = {
  metadataBytes: 64 * 2 ** 20,
  /** Brackets open at once in a metadata document. */
  metadataDepth: 128,
  chunkBytes: 2 ** 30,
  shardIndexBytes: 64 * 2 ** 20,
  /** A file taken whole because its server ignores ranges. */
  unrangedBytes: 256 * 2 ** 20,
  zipDirectoryBytes: 256 * 2 ** 20,
  /** One deflated entry of a zip, unpacked. */
  zipEntryBytes: 2 ** 30,
  /** All the displacement and coordinate fields of one image or scene. */
  fieldBytes: 256 * 2 ** 20,
  /** Coordinate systems, and transformations, of one image or scene. */
  transforms: 50_000,
  /** One `read` of the data API. */
  readBytes: 2 ** 32,
  settingsBytes: 8 * 2 ** 20,
  /** Stored values in an exported region, before compression. */
  exportBytes: 1e9,
  /** Links in one HDF5 group, and time points of a series. */
  groupMembers: 200_000,
  /** Names in the listing of one bucket prefix or folder page. */
  listedNames: 100_000,
  /** Setups times time points in a BigDataViewer document. */
  views: 200_000,
  /** Groups and datasets in the tree that a translation is given. */
  treeNodes: 5000,
  translationMs: 5000,
  axes: 32,
  levels: 64,
  channels: 4096,
  layers: 64,
  projectionChunks: 100_000,
  /** Plates or images of a screen. */
  screenEntries: 10_000,
  /** A screen's list, unpacked. */
  listBytes: 32 * 2 ** 20,
  listCells: 2_000_000,
  /** The lists that a screen's list names, and how deep they may go. */
  lists: 1000,
  listDepth: 8,
  wells: 100_000,
  /** That a search puts side by side at once. The link holds each one's path. */
  foundWells: 200,
  fieldsPerWell: 10_000,
  /** Characters of JSON in a link's `view`. */
  viewLength: 1_000_000,
} as const;

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.max(0, Math.floor(Math.log10(bytes) / 3)));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}
