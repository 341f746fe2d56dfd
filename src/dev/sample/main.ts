// Writes the sample plate into the folder given, as part of the build.
import { readdir, rm } from "node:fs/promises";
import { resolve } from "node:path";
import { FileStore } from "../../data/stores/file-store";
import { writeSamplePlate } from "./plate";

const folder = process.argv[2];
if (!folder?.endsWith(".zarr")) throw new Error("Give the folder to write, ending in .zarr. It is replaced.");
// In place, since a running dev server loses sight of a folder that is removed and made again.
const written = new Set<string>();
class NotingStore extends FileStore {
  override set(key: string, bytes: Uint8Array) {
    written.add(resolve(folder!, key));
    return super.set(key, bytes);
  }
}
await writeSamplePlate(new NotingStore(folder));
for (const entry of await readdir(folder, { recursive: true, withFileTypes: true })) {
  const file = resolve(entry.parentPath, entry.name);
  if (entry.isFile() && !written.has(file)) await rm(file);
}
