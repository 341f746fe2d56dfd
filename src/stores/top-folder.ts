import { foldersIn, joinPath } from "../model/path";

const ROOT_FILES = ["zarr.json", ".zattrs", ".zgroup", ".zarray", ".zmetadata", "attributes.json"];
const DEEPEST = 8;

/** The folder that wraps a zipped or dropped store; "" if the store is at the top. */
export function topFolder(files: ReadonlyMap<string, unknown>): string {
  let folder = "";
  for (let depth = 0; depth < DEEPEST; depth++) {
    if (ROOT_FILES.some((name) => files.has(joinPath(folder, name)))) return folder;
    const inside = foldersIn(folder, files.keys()).filter((name) => name !== "__MACOSX" && !name.startsWith("."));
    if (inside.length !== 1) return folder;
    folder = joinPath(folder, inside[0]!);
  }
  return folder;
}
