// Writes the sample plate into the folder given, as part of the build.
import { rm } from "node:fs/promises";
import { FileStore } from "../../data/stores/file-store";
import { writeSamplePlate } from "./plate";

const folder = process.argv[2];
if (!folder?.endsWith(".zarr")) throw new Error("Give the folder to write, ending in .zarr. It is replaced.");
await rm(folder, { recursive: true, force: true });
await writeSamplePlate(new FileStore(folder));
