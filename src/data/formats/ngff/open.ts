// Opens Zarr as OME-Zarr or, where its attributes are those of N5's writers, by their conventions.
import { listOf, objectOf } from "../../../base/json";
import { hasCode } from "../../../base/problem";
import type { Dataset } from "../../../model/dataset";
import type { Store } from "../../stores/store";
import type { SourceOptions } from "../format";
import type { StoredDocuments } from "../zarr/documents";
import { type NgffDataset, openNgff } from "./dataset";

const DIALECT_KEYS =
  /^(transform|spatialTransform|pixelResolution|pixelWidth|resolution|res|voxel_size|voxelSize|pixel_size|spacing|axis_names|ome|coordinateTransformations|downsamplingFactors|scales|axistags|axes|element_size_um|multichannel)$/;

/** `asScreen` is tried on a plain group before its arrays are, since they may be those of plates. */
export async function openZarr(
  stored: Store,
  options: SourceOptions,
  asScreen?: () => Promise<Dataset | undefined>,
): Promise<Dataset> {
  const store = options.translation?.trim()
    ? await (await import("../../translate/apply")).translateZarr(stored, options)
    : stored;
  const byDialect = async (onlyCanonical = false) =>
    (await import("../conventions/source")).openZarrDialect(store, options, onlyCanonical);
  let dataset: NgffDataset;
  try {
    dataset = await openNgff(store, options);
  } catch (error) {
    const screen = hasCode(error, "not_ome_zarr") && (await asScreen?.());
    if (screen) return screen;
    // Canonical `multiscales` are an object, which is no NGFF.
    const found =
      hasCode(error, "not_ome_zarr", "image_metadata_invalid") &&
      (await byDialect(hasCode(error, "image_metadata_invalid")));
    if (found) return found;
    throw error;
  }
  const inDialect = dataset.moved?.direction !== "up" && speaksDialect(dataset) && (await byDialect());
  if (inDialect) return inDialect;
  // Only now is it known that the array is not a level of an image, or described in a dialect.
  if (dataset.root.kind === "image") for (const guess of dataset.root.image.assumptions ?? []) options.report?.(guess);
  return dataset;
}

/** Whether what has been read already shows N5's conventions on Zarr arrays. */
function speaksDialect({ root, hierarchy }: NgffDataset): boolean {
  const { loaded } = hierarchy.documents as StoredDocuments;
  const attributes = objectOf(loaded.get(".zattrs") ?? loaded.get("zarr.json")?.attributes);
  if (root.kind !== "image") return false;
  if (root.image.axesFrom) return Object.keys(attributes).some((key) => DIALECT_KEYS.test(key));
  const level = objectOf(listOf(objectOf(listOf(attributes.multiscales)[0]).datasets)[0]);
  return !level.coordinateTransformations && Boolean(level.transform ?? level.spatialTransform);
}
