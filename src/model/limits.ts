/** Above anything real. Past these a store is refused before memory is allocated. `docs/formats.md` lists them. */
export const LIMITS = {
  metadataBytes: 64 * 2 ** 20,
  chunkBytes: 2 ** 30,
  shardIndexBytes: 64 * 2 ** 20,
  settingsBytes: 8 * 2 ** 20,
  /** Stored values in an exported region, before compression. */
  exportBytes: 1e9,
  axes: 32,
  levels: 64,
  channels: 4096,
  layers: 64,
  wells: 100_000,
  fieldsPerWell: 10_000,
  /** Characters of JSON in a link's `view`. */
  viewLength: 1_000_000,
} as const;

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.max(0, Math.floor(Math.log10(bytes) / 3)));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}
