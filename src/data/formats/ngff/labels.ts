import { isObject, listOf, objectOf, textOf } from "../../../base/json";
import { escapes, joinPath } from "../../../base/path";
import { isCancellation, type Report, toProblem, warning } from "../../../base/problem";
import type { Dataset } from "../../../model/dataset";
import { absentIfRefused } from "../../stores/absence";
import { NgffDataset } from "./dataset";
import { omeOf } from "./reader";

/** Tables and the properties of labels are read from OME-Zarr only. */
export const asNgff = (dataset: Dataset | undefined) => (dataset instanceof NgffDataset ? dataset : undefined);

/** The names of an image's labels, for one request. Nothing of the labels themselves is read. */
export async function listLabels(dataset: Dataset, image: string, report: Report): Promise<string[]> {
  const ngff = asNgff(dataset);
  const group = joinPath(image, "labels");
  const failed = (error: unknown) => {
    if (!isCancellation(error)) report({ ...toProblem(error, group), severity: "warning" });
  };
  if (!ngff) return ((await dataset.labels(image).catch(failed)) ?? []).map(({ name }) => name);
  const stored = await ngff.hierarchy.attributes(group, { optional: true }).catch(absentIfRefused).catch(failed);
  const attributes = omeOf(stored ?? undefined);
  if (Array.isArray(attributes.labels))
    return listOf(attributes.labels).flatMap((name) =>
      textOf(name) && !escapes(`${name}`) ? joinPath(`${name}`) : [],
    );
  const folders = (await ngff.store.list?.(group).catch(() => [])) ?? [];
  if (folders.length > 0 || stored)
    report(
      warning("labels_not_listed", group, `"${group}" does not list its labels. Add any that is missing by name.`),
    );
  return folders;
}

/** For a source that is itself a label image: the stores above it that may hold its image, and the way back. */
export async function sourceOfLabels(dataset: Dataset) {
  const ngff = asNgff(dataset);
  if (ngff?.root.kind !== "image" || ngff.root.image.axesFrom) return undefined;
  const description = (await ngff.optional(""))["image-label"];
  if (!isObject(description)) return undefined;
  const steps = joinPath(textOf(objectOf(description.source).image) ?? "../..").split("/");
  let [store, path] = [ngff.store, ""];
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
