// A zip or a dropped folder that is no store itself, and holds several.
import { objectOf } from "../../../base/json";
import { joinPath } from "../../../base/path";
import { ProblemError } from "../../../base/problem";
import type { Store } from "../../stores/store";
import type { Documents } from "./documents";

const MOST_NAMED = 5;

export function severalStores({ location }: Store, paths: string[]): ProblemError {
  const more = paths.length > MOST_NAMED ? ` and ${paths.length - MOST_NAMED} more` : "";
  const names = paths.slice(0, MOST_NAMED).join(", ") + more;
  const message = `${location} holds several stores (${names}). Add the path of one to the address, or open its folder on its own.`;
  return new ProblemError("not_zarr", location, message);
}

/** The Zarr version of the stores at `paths`, if they are images side by side that can be shown as one collection. */
export async function versionOfImages(documents: Documents, paths: string[]): Promise<2 | 3 | undefined> {
  if (paths.some((path) => path.includes("/"))) return undefined;
  const versionOf = async (path: string) => {
    const node = await documents.read(joinPath(path, "zarr.json"), { optional: true });
    const attributes = objectOf(node ? node.attributes : await documents.read(joinPath(path, ".zattrs")));
    if (!attributes.multiscales && !objectOf(attributes.ome).multiscales) return undefined;
    return node ? 3 : 2;
  };
  const versions = new Set(await Promise.all(paths.map(versionOf)));
  return versions.size === 1 ? [...versions][0] : undefined;
}
