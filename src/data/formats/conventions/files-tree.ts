import { joinPath } from "../../../base/path";
import type { DatasetTree } from "../../../model/tree";
import type { Store } from "../../stores/store";
import { treeOf } from "./dataset";
import { byName } from "./listing";
import { remembered } from "./remembered";

/** A folder of several files as one tree, in which each HDF5 file is a group. */
export function treeOfFiles(store: Store, files: string[], path: string, signal?: AbortSignal): DatasetTree {
  const open = remembered(async (key: string) =>
    /\.xml$/i.test(key) ? undefined : (await import("../hdf5/container")).openHdf5({ store, key, name: key }, signal),
  );
  return {
    format: "hdf5",
    path,
    async list(at) {
      const [file, ...inside] = joinPath(at).split("/");
      if (!file) return { entries: files.toSorted(byName).map((name) => ({ name, path: name })), complete: true };
      const container = await open(file);
      const entries = container ? (await treeOf(container, "").list(inside.join("/"))).entries : [];
      return { entries: entries.map((entry) => ({ ...entry, path: joinPath(file, entry.path) })), complete: true };
    },
  };
}
