import { foldersIn, joinPath, pathWithin } from "../model/path";
import { CONTAINER_FILE } from "./container-files";

const ROOT_FILES = ["zarr.json", ".zattrs", ".zgroup", ".zarray", ".zmetadata", "attributes.json"];
const DEEPEST = 8;

/** The folder that wraps a zipped or dropped store; "" if the store is at the top. */
export function topFolder(files: ReadonlyMap<string, unknown>): string {
  let folder = "";
  for (let depth = 0; depth < DEEPEST; depth++) {
    if (ROOT_FILES.some((name) => files.has(joinPath(folder, name)))) return folder;
    // BigDataViewer's XML lies beside its N5 folder.
    const holds = (key: string) => CONTAINER_FILE.test(key) && pathWithin(folder, key)?.includes("/") === false;
    const inside = foldersIn(folder, files.keys()).filter((name) => name !== "__MACOSX" && !name.startsWith("."));
    if (inside.length !== 1 || (!/\.zarr$/i.test(inside[0]!) && [...files.keys()].some(holds))) return folder;
    folder = joinPath(folder, inside[0]!);
  }
  return folder;
}
