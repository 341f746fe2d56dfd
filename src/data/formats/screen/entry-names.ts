// What the entries of a screen are called. A name is the first part of every path, so each has its own.
import { type Report, warning } from "../../../base/problem";
import type { ScreenEntry } from "../../../model/screen";
import { hasSourceEnding } from "../list";
import { namesAlong } from "./addresses";
import { someOf } from "./list-lines";

/** `name` is empty where none is given. */
export type UnnamedEntry = Omit<ScreenEntry, "folder">;

const ENDINGS = /(\.(ome|zarr|zip|ozx|n5|h5|hdf5?|ims|xml|json|csv|tsv|txt|gz))+$/i;
/** Wells, fields and series. Alone, these say nothing of the store that they are in. */
const PLACE_IN_STORE = /^(\d{1,4}|[A-Z]{1,2})$/;

const withoutEnding = (name: string) => name.replace(ENDINGS, "") || name;
/** A path would be cut at a slash, and would lose a name of dots. */
const asName = (text: string) => text.replace(/[/\\]/g, "-").replace(/^\.+$/, (dots) => "_".repeat(dots.length));

function groupsOf<T>(items: T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key)!.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** The folders down to each entry's own. */
function foldersOf(addresses: string[]): string[][] {
  const paths = addresses.map(namesAlong);
  const withOthers = new Set(
    paths.filter((names) => names.at(-1) !== "0").map((names) => names.slice(0, -1).join("/")),
  );
  return paths.map((names) => {
    const above = names.slice(0, -1);
    const last = names.at(-1) ?? "";
    // Portals add "/0" to any store, and repositories "/content" to a file.
    const isOnlyZero = last === "0" && !withOthers.has(above.join("/"));
    const isContent = /^(content|download|raw)$/.test(last) && hasSourceEnding(above.at(-1) ?? "");
    if (above.length > 0 && (isOnlyZero || isContent) && !PLACE_IN_STORE.test(above.at(-1)!))
      return above.map(withoutEnding);
    const store = names.findLastIndex(hasSourceEnding);
    const isInStore = store >= 0 && names.slice(store + 1).every((name) => PLACE_IN_STORE.test(name));
    const plain = names.map(withoutEnding);
    return isInStore ? [...plain.slice(0, store), plain.slice(store).join("-")] : plain;
  });
}

/** For paths that end alike: the nearest folder in which they all differ, if there is one. */
function tellingFolders(paths: string[][]): string[] | undefined {
  const deepest = Math.max(...paths.map(({ length }) => length));
  for (let up = 2; up <= deepest; up++) {
    const folders = paths.map((names) => names.at(-up) ?? "");
    if (new Set(folders).size === paths.length) return folders;
  }
  return undefined;
}

export const folderOf = (address: string) => foldersOf([address])[0]!.at(-1) ?? "";

export function nameEntries(unnamed: UnnamedEntry[], list: string, report: Report): ScreenEntry[] {
  const paths = foldersOf(unnamed.map(({ address }) => address));
  const entries = unnamed.map(({ name, address, cells }, i) => {
    const folder = paths[i]!.at(-1) ?? "";
    return { name: asName(name || folder || String(i + 1)), address, folder, cells };
  });
  const groups = groupsOf([...entries.keys()], (i) => entries[i]!.name);
  const taken = new Set(groups.keys());
  const renamed: string[] = [];
  for (const [name, group] of groups) {
    if (group.length === 1) continue;
    const folders = tellingFolders(group.map((i) => paths[i]!));
    let ordinal = 1;
    for (const [place, i] of group.entries()) {
      if (folders ? folders[place] === "" : place === 0) continue;
      let distinct = `${name} (${folders ? asName(folders[place]!) : ++ordinal})`;
      while (taken.has(distinct)) distinct = `${name} (${++ordinal})`;
      taken.add(distinct);
      entries[i]!.name = distinct;
      renamed.push(`"${distinct}"`);
    }
  }
  const message = `Entries of ${list} have the same name, so they are called ${someOf(renamed)}. A list's "name" column can give each its own.`;
  if (renamed.length > 0) report(warning("list_names_repeated", list, message));
  return entries;
}
