// When a plate on disk was last written. This runs on a thread, where waiting for each file is the quickest way.
import { lstatSync, readdirSync, type Stats, statSync } from "node:fs";
import { dirname, sep } from "node:path";

const LEVEL_DOCUMENTS = [".zarray", "zarr.json"];
/** It holds only the format's number. */
const EMPTY_DOCUMENT = ".zgroup";
const IF_THERE = { throwIfNoEntry: false } as const;

/**
 * The time of the last change of status, which no tool can set back as `cp -p` and `rsync` do that of the contents.
 * Some mounted disks have only the latter.
 */
const changeOf = ({ ctimeMs, mtimeMs }: Stats) => Math.max(ctimeMs, mtimeMs <= Date.now() ? mtimeMs : 0);

/** When a link on the way to `path` was last pointed anywhere. */
export function lastRelinking(path: string): number {
  const own = lstatSync(path, IF_THERE);
  return Math.max(own?.isSymbolicLink() ? changeOf(own) : 0, dirname(path) === path ? 0 : lastRelinking(dirname(path)));
}

/** A folder changes when a name in it comes or goes. Of those that are `unread`, only the metadata is looked at. */
export function lastChange(plate: string, unread: string[]): number {
  const visited = new Set<string>();
  let latest = 0;
  const look = (file: string) => {
    const own = lstatSync(file, IF_THERE);
    const target = own?.isSymbolicLink() ? statSync(file, IF_THERE) : own;
    for (const stats of [own, target]) if (stats) latest = Math.max(latest, changeOf(stats));
    return target;
  };
  const passedOver = new Set(unread);
  // `above` is the start of the patterns of what is in the folder. A plate has 100,000 names, so no path is parsed.
  const visit = (file: string, above: string) => {
    const stats = look(file);
    if (!stats?.isDirectory()) return;
    const identity = `${stats.dev} ${stats.ino}`;
    if (stats.ino !== 0 && visited.has(identity)) return;
    visited.add(identity);
    for (const name of readdirSync(file)) {
      const inner = file + sep + name;
      if (passedOver.has(above + name)) LEVEL_DOCUMENTS.some((document) => look(inner + sep + document));
      else if (name !== EMPTY_DOCUMENT) visit(inner, `${above}*/`);
    }
  };
  try {
    visit(plate, "");
    return latest;
  } catch {
    // A folder may let its files be read, but not listed.
    return Number.POSITIVE_INFINITY;
  }
}
