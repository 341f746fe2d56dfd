import { joinPath } from "../../base/path";

export interface FolderEntries {
  folders: string[];
  files: string[];
}

/** Lists folders from the paths of all files. Each listing goes through only the files below its own folder. */
export function keyListing(allKeys: () => Iterable<string>): (folder: string) => FolderEntries {
  const listed = new Map<string, { files: string[]; keysBelow: Map<string, string[]> }>();
  function split(folder: string) {
    const known = listed.get(folder);
    if (known) return known;
    const cut = folder.lastIndexOf("/");
    const above = folder.slice(0, Math.max(0, cut));
    const keys: Iterable<string> = folder ? (split(above).keysBelow.get(folder.slice(cut + 1)) ?? []) : allKeys();
    const start = folder ? folder.length + 1 : 0;
    const files: string[] = [];
    const keysBelow = new Map<string, string[]>();
    for (const key of keys) {
      const end = key.indexOf("/", start);
      const name = key.slice(start, end < 0 ? undefined : end);
      if (end < 0) files.push(name);
      else if (keysBelow.has(name)) keysBelow.get(name)?.push(key);
      else keysBelow.set(name, [key]);
    }
    listed.set(folder, { files, keysBelow });
    return { files, keysBelow };
  }
  return (folder) => {
    const { files, keysBelow } = split(joinPath(folder));
    return { files: [...files], folders: [...keysBelow.keys()] };
  };
}
