// When a plate on disk was last written. This runs on a thread, where waiting for each file is the quickest way.
import { lstatSync, readdirSync, type Stats, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { joinPath } from "../../base/path";
import { folderPattern } from "../../data/overview/source-record";

const LEVEL_DOCUMENTS = [".zarray", "zarr.json"];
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
  const visit = (path: string) => {
    const file = join(plate, path);
    const stats = look(file);
    if (!stats?.isDirectory()) return;
    if (unread.includes(folderPattern(path))) {
      for (const name of LEVEL_DOCUMENTS) look(join(file, name));
      return;
    }
    const identity = `${stats.dev} ${stats.ino}`;
    if (stats.ino !== 0 && visited.has(identity)) return;
    visited.add(identity);
    for (const name of readdirSync(file)) visit(joinPath(path, name));
  };
  try {
    visit("");
    return latest;
  } catch {
    // A folder may let its files be read, but not listed.
    return Number.POSITIVE_INFINITY;
  }
}
