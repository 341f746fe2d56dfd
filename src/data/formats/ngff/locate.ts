import { type JsonObject, listOf, objectOf, textOf } from "../../../base/json";
import { joinPath, pathWithin } from "../../../base/path";
import type { Store } from "../../stores/store";
import { StoredDocuments } from "../zarr/documents";
import { omeOf } from "./reader";

/** Levels such as "scale0/image" lie two folders down; a third allows for one more. */
const MOST_STEPS = 3;

const pathsOf = (entries: unknown) => listOf(entries).map((entry) => joinPath(textOf(objectOf(entry).path) ?? ""));

/** Whether `path` is a part of this node that cannot be shown alone, or the "/0" that portals append to any store. */
function owns(ome: JsonObject, path: string, found: boolean): boolean {
  const levels = listOf(ome.multiscales).flatMap((multiscale) => pathsOf(objectOf(multiscale).datasets));
  if (found) return levels.includes(path);
  if ([...levels, ...pathsOf(objectOf(ome.plate).wells)].some((part) => pathWithin(path, part))) return true;
  const isRoot = Boolean(ome.plate || ome.multiscales || ome["bioformats2raw.layout"]);
  return isRoot && (path === "0" || path === "OME");
}

/** The image or plate above `store` that it is a part of. `found` says that there is an array at `store`. */
export async function findOwner(
  store: Store,
  found: boolean,
  signal?: AbortSignal,
): Promise<{ store: Store; path: string } | undefined> {
  let [at, path] = [store, ""];
  for (let step = 0; step < MOST_STEPS; step++) {
    const up = at.parent?.();
    // A store's own folder is the top: what lies above it is someone else's.
    if (!up || /\.zarr$/i.test(up.name)) return undefined;
    [at, path] = [up.store, joinPath(up.name, path)];
    const documents = new StoredDocuments(at);
    const read = (key: string) => documents.read(key, { signal, optional: "guess" }).catch(() => undefined);
    const [v3, v2] = await Promise.all([read("zarr.json"), read(".zattrs")]);
    signal?.throwIfAborted();
    if (owns(omeOf(v3 ? objectOf(v3.attributes) : v2), path, found)) return { store: at, path };
  }
  return undefined;
}
