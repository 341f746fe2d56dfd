import { joinPath } from "../../base/path";
import { checkKey, type Store } from "./store";

/** The store of a folder inside another. */
export function subStore(root: Store, folder: string): Store {
  const path = joinPath(folder);
  checkKey(path, root.location);
  if (path === "") return root;
  if (root.child) return root.child(path);
  const segments = path.split("/");
  const inUrl = /^https?:/.test(root.location);
  const suffix = `/${inUrl ? segments.map(encodeURIComponent).join("/") : path}`;
  return {
    location: inUrl ? root.location.replace(/\?|$/, (mark) => suffix + mark) : root.location + suffix,
    get: (key, options) => root.get(joinPath(path, key), options),
    getRange: (key, range, options) => root.getRange(joinPath(path, key), range, options),
    getSuffix: (key, length, options) => root.getSuffix(joinPath(path, key), length, options),
    list: async (inner) => (await root.list?.(joinPath(path, inner))) ?? [],
    parent: () => ({ store: subStore(root, segments.slice(0, -1).join("/")), name: segments.at(-1)! }),
    ...(root.explainFailure && { explainFailure: () => root.explainFailure!() }),
  };
}
