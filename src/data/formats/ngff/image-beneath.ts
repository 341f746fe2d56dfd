// For a source that is itself a label image.
import { type JsonObject, objectOf, textOf } from "../../../base/json";
import { escapes, joinPath } from "../../../base/path";
import type { Dataset } from "../../../model/dataset";
import type { Store } from "../../stores/store";
import type { SourceOptions } from "../format";

/** The store above it that may hold its image, and the way back. */
function sourceOfLabels(labels: Store, description: JsonObject): { store?: Store; path?: string } {
  const steps = joinPath(textOf(objectOf(description.source).image) ?? "../..").split("/");
  let [store, path] = [labels, ""];
  for (; steps[0] === ".."; steps.shift()) {
    const up = store.parent?.();
    if (!up) return {};
    [store, path] = [up.store, joinPath(up.name, path)];
  }
  // Anything but a "labels" folder above is no part of the same store unless the metadata says so.
  if (!description.source && !path.startsWith("labels/")) return {};
  if (steps.length === 0) return { store, path };
  return escapes(steps.join("/")) ? {} : { store: store.child?.(steps.join("/")) };
}

export async function openImageBeneath(
  addressed: Dataset & { store: Store },
  description: JsonObject,
  options: SourceOptions,
  openSource: (store: Store, options: SourceOptions) => Promise<Dataset>,
): Promise<Dataset> {
  const labels = sourceOfLabels(addressed.store, description);
  const { report, signal, storeAt } = options;
  const image = labels.store && (await openSource(labels.store, { report, signal, storeAt }).catch(() => undefined));
  const dataset: Dataset = image?.root.kind === "image" ? image : addressed;
  const name = labels.path?.replace(/^labels\//, "") || addressed.name;
  dataset.addressedLabels = { name, path: dataset === addressed ? "" : labels.path || undefined };
  return dataset;
}
