// From a container to the dataset that a source names in it.

import { isObject } from "../../../base/json";
import { escapes, joinPath } from "../../../base/path";
import { ProblemError } from "../../../base/problem";
import type { Dataset } from "../../../model/dataset";
import type { Store } from "../../stores/store";
import { subStore } from "../../stores/sub-store";
import { type Found, nameOfStore, type SourceOptions } from "../format";
import { omeOf } from "../ngff/reader";
import type { Container } from "./container";
import { openContainer, treeOf } from "./dataset";
import { openZarrContainer } from "./zarr-container";

const USUAL_LEVELS = Array.from({ length: 8 }, (_, level) => `s${level}`);

export async function translated(container: Container, path: string, options: SourceOptions): Promise<Container> {
  if (!options.translation?.trim()) return container;
  return (await import("../../translate/apply")).translateContainer(container, path, options);
}

export async function openIn(container: Container, { root, name, inside }: Found, options: SourceOptions) {
  const path = joinPath(inside, options.dataset ?? "");
  options.onContainer?.(treeOf(container, path), inside ? root.location : undefined);
  if (escapes(path))
    throw new ProblemError("path_outside_store", path, `The path "${path}" leaves ${name}. Give a path inside it.`);
  const { report = () => {}, axes, axisOrder, multiscale } = options;
  // Most N5 sources are pyramids, and asking for their levels now saves a round trip. Whoever needs one hears of a failure.
  if (container.format === "n5" && !/(^|\/)s\d+$/.test(path)) {
    for (const at of [path, ...USUAL_LEVELS.map((level) => joinPath(path, level))]) container.node(at).catch(() => {});
  }
  const reading = { container: await translated(container, path, options), report, axes, axisOrder, multiscale };
  const locate = (below: string) => subStore(root, joinPath(path, below)).location;
  const dataset = await openContainer(reading, { name, path, locate });
  if (dataset || !((await container.node(path)) ?? (await container.node("")))) return dataset;
  const listable = (await container.children("")) !== undefined;
  const [code, advice] = listable
    ? ["dataset_path_not_found", "An image is a dataset of numbers with at least two axes. Check the path."]
    : [
        "dataset_path_needed",
        `The server cannot list what is there. Give the dataset's path, or add it to the address, as in ${name}/volumes/raw.`,
      ];
  throw new ProblemError(code, path, `No image was found in ${joinPath(name, path)}. ${advice}`);
}

/** Zarr arrays that are described as N5's are. With `onlyCanonical`, undefined unless the root has canonical `multiscales`. */
export async function openZarrDialect(
  store: Store,
  options: SourceOptions,
  onlyCanonical = false,
): Promise<Dataset | undefined> {
  const { report = () => {}, axes, axisOrder, multiscale, signal } = options;
  const container = await openZarrContainer(store, report, signal);
  if (onlyCanonical && !isObject(omeOf((await container.node(""))?.attributes).multiscales)) return undefined;
  const locate = (path: string) => subStore(store, path).location;
  return openContainer(
    { container, report, axes, axisOrder, multiscale },
    { name: nameOfStore(store), path: "", locate },
  );
}
