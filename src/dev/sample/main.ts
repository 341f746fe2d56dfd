// Writes the sample plate into the folder given, and the sample screen beside it, as part of the build.
import { readdir, rm } from "node:fs/promises";
import { resolve } from "node:path";
import { FileStore } from "../../data/stores/file-store";
import type { WritableStore } from "../../data/stores/store";
import { writeSamplePlate } from "./plate";
import { writeSampleScreen } from "./screen";

/** In place, since a running dev server loses sight of a folder that is removed and made again. */
async function replace(folder: string, write: (store: WritableStore) => Promise<void>): Promise<void> {
  const store = new FileStore(folder);
  const written = new Set<string>();
  await write({
    set(key, bytes) {
      written.add(resolve(folder, key));
      return store.set(key, bytes);
    },
  });
  for (const entry of await readdir(folder, { recursive: true, withFileTypes: true })) {
    const file = resolve(entry.parentPath, entry.name);
    if (entry.isFile() && !written.has(file)) await rm(file);
  }
}

const plate = process.argv[2];
if (!plate?.endsWith(".zarr")) throw new Error("Give the folder to write, ending in .zarr. It is replaced.");
await replace(plate, writeSamplePlate);
await replace(plate.replace(/\.zarr$/, "-screen"), writeSampleScreen);
