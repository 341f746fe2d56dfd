// Where a screen's plates are, and where their overviews go.
import { existsSync } from "node:fs";
import { constants, access as mayAccess, realpath } from "node:fs/promises";
import { dirname, join } from "node:path";
import { LoadCache } from "../../base/cache";
import { forEachLimited } from "../../base/concurrency";
import { KEPT_OVERVIEWS } from "../../data/overview/screen/format";
import { digestOf } from "../../data/overview/source-record";
import { FileStore } from "../../data/stores/file-store";
import { nodeStoreOf } from "../../data/stores/node-source";
import type { Screen, ScreenEntry } from "../../model/screen";
import type { BucketFlags } from "../bucket/aws-settings";
import { accessTo, bucketSourceOf, type SourceAccess } from "../source-access";
import type { Alias } from "./up-to-date";

const ENTRIES_AT_ONCE = 16;

export interface Member extends Alias {
  entry: ScreenEntry;
  /** The path of its overview inside the screen's, where nothing can be written beside it. */
  kept: string | undefined;
}

/** The entries that lead to one store. It is examined and indexed once for all of them. */
export interface Target {
  source: string;
  realPath: string | undefined;
  members: Member[];
  /** An overview beside it that is for others to write. */
  readOnly?: Alias;
  /** Why its address cannot be used. */
  failure?: unknown;
}

/** As `accessTo`, but a bucket's keys and region are settled once for all its plates, and the flags may go unused. */
export function accessOpener(flags: BucketFlags): (source: string) => Promise<SourceAccess> {
  const buckets = new LoadCache<SourceAccess>();
  const opened: SourceAccess[] = [];
  return async function open(source): Promise<SourceAccess> {
    const named = bucketSourceOf(source, {});
    // What a list in a bucket names by a relative address comes as the service's own URL.
    if (!named) return { ...opened.find(({ bucket }) => bucket && source.startsWith(bucket.route.root)), source };
    let isFirst = false;
    try {
      const first = await buckets.get(named.source.split("/", 3).join("/"), () => {
        isFirst = true;
        return accessTo(source, flags);
      });
      if (isFirst) opened.push(first);
      return isFirst ? first : { ...first, source };
    } catch (error) {
      // That another plate is refused says nothing of this one.
      if (isFirst) throw error;
      return open(source);
    }
  };
}

const isWritable = (folder: string) =>
  mayAccess(folder, constants.W_OK).then(
    () => true,
    () => false,
  );

/** The nearest part of the path that exists: a plate's folder, or the zip that holds it. */
const realPathOf = (path: string): Promise<string> =>
  realpath(path).catch((error) => (error.code === "ENOTDIR" ? realPathOf(dirname(path)) : path));

async function locate(screen: Screen, entry: ScreenEntry, out: string): Promise<Target & { identity: string }> {
  const { source, isLocal } = await screen.sourceOf(entry.name);
  const store = isLocal ? nodeStoreOf(source) : undefined;
  const path = isLocal ? source : undefined;
  const realPath = path && (await realPathOf(path));
  const isFolder = store instanceof FileStore;
  const identity = isFolder ? realPath! : source;
  if (isFolder && (await isWritable(dirname(store.location)))) {
    const members = [{ entry, path, folder: `${store.location}.overview`, kept: undefined }];
    return { identity, source, realPath, members };
  }
  // A signature in the query changes from day to day, and the plate does not.
  const address = entry.address.replace(/\?.*(signature|sig|token)=.*/is, "");
  const kept = `${KEPT_OVERVIEWS}/${entry.folder.replace(/[^\w-]+/g, "_").slice(0, 60)}-${await digestOf(address)}`;
  const members = [{ entry, path, folder: join(out, kept), kept }];
  if (!isFolder || !existsSync(`${store.location}.overview`)) return { identity, source, realPath, members };
  // The viewer finds that one by this address only, so links to the plate cannot share it.
  const readOnly = { path, folder: `${store.location}.overview` };
  return { identity: readOnly.folder, source, realPath, members, readOnly };
}

/** In the order of the list, which every part of a job array finds the same. */
export async function targetsOf(screen: Screen, out: string): Promise<Target[]> {
  const located: (Target & { identity?: string })[] = [];
  await forEachLimited(screen.entries, ENTRIES_AT_ONCE, async (entry, i) => {
    located[i] = await locate(screen, entry, out).catch((failure) => ({
      source: entry.address,
      realPath: undefined,
      members: [{ entry, path: undefined, folder: "", kept: undefined }],
      failure,
    }));
  });
  const targets = new Map<string | number, Target>();
  for (const [i, { identity, ...target }] of located.entries()) {
    const earlier = targets.get(identity ?? i);
    if (earlier) earlier.members.push(...target.members);
    else targets.set(identity ?? i, target);
  }
  return [...targets.values()];
}
