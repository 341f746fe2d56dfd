// The one way to open a source, whatever its format. All but OME-Zarr loads on first use.

import { listOf, objectOf } from "../../base/json";
import { ProblemError } from "../../base/problem";
import type { Dataset } from "../../model/dataset";
import type { DatasetTree, MetadataTree } from "../../model/tree";
import { openRecognising } from "../stores/recognise";
import type { Store } from "../stores/store";
import { subStore } from "../stores/sub-store";
import { NgffDataset, type OpenOptions, openNgff } from "./ngff/dataset";
import { sourceOfLabels } from "./ngff/labels";
import type { StoredDocuments } from "./zarr/documents";

export interface SourceOptions extends OpenOptions {
  /** The path of a dataset or group inside the source. It may as well end the source's address. */
  dataset?: string | undefined;
  /** A jq program that rewrites the metadata tree before it is interpreted. */
  translation?: string | undefined;
  /** Hears of each store that the source is tried as. The last is the one that opened. */
  onStore?: (store: Store) => void;
  /** Hears the tree that a translation is given, before it runs. */
  onTree?: (tree: MetadataTree) => void;
  /**
   * Hears of an N5 or HDF5 container as it is stored, even if nothing in it then opens. `root` is its address, if the
   * source lies inside it.
   */
  onContainer?: ((tree: DatasetTree, root?: string) => void) | undefined;
}

/** A container's name, unless a Zarr store lies further down the path. */
const NAMED = /\.(n5|h5|hdf5?|he5|ims|xml)(?![^/\\])(?!.*\.(zarr|ozx)(?![^/\\]))/i;
const HDF5 = /\.(h5|hdf5?|he5|ims)\b/i;
const DIALECT_KEYS =
  /^(transform|spatialTransform|pixelResolution|pixelWidth|resolution|res|voxel_size|voxelSize|pixel_size|spacing|axis_names|ome|coordinateTransformations|downsamplingFactors|scales|axistags|axes|element_size_um|multichannel)$/;
const NOT_ZARR = ["not_found", "not_zarr", "access_denied", "cors_refused"];

const others = () => import("./conventions/source");
const namesContainer = (address: string) => NAMED.test(address.replace(/^(https?:[^?]*)\?.*/s, "$1"));
const hasCode = (error: unknown, ...codes: string[]) => error instanceof ProblemError && codes.includes(error.code);

export function openSource(store: Store, options: SourceOptions = {}): Promise<Dataset> {
  return openRecognising(store, {
    store(found, named) {
      options.onStore?.(found);
      return openStore(found, namesContainer(named), options);
    },
    hdf5: async (file, inside) => (await others()).openHdf5File(file, inside, options),
    hinted: namesContainer(store.location),
    signal: options.signal,
  });
}

/** As `openSource`, with a label image's own image in its place. Where that cannot be read, the labels lie on themselves. */
export async function openForViewing(store: Store, options: SourceOptions): Promise<Dataset> {
  const addressed: Dataset = await openSource(store, { ...options, locate: true });
  const labels = addressed instanceof NgffDataset && (await sourceOfLabels(addressed));
  if (!labels) return addressed;
  const { report, signal, storeAt } = options;
  const image = labels.store && (await openSource(labels.store, { report, signal, storeAt }).catch(() => undefined));
  const dataset: Dataset = image?.root.kind === "image" ? image : addressed;
  const name = labels.path?.replace(/^labels\//, "") || addressed.name;
  dataset.addressedLabels = { name, path: dataset === addressed ? "" : labels.path || undefined };
  return dataset;
}

async function openStore(store: Store, named: boolean, options: SourceOptions): Promise<Dataset> {
  // Beside the code that asks for it, not after.
  if (named && HDF5.test(store.location)) import("./hdf5/container").catch(() => {});
  const dataset = named && (await (await others()).openByName(store, options));
  if (dataset) return dataset;
  try {
    return await openZarr(subStore(store, options.dataset ?? ""), options);
  } catch (error) {
    if (named && hasCode(error, "not_found", "not_zarr")) {
      const message = `No N5, HDF5 or BigDataViewer data was found at ${store.location}. Check the spelling, and that it was copied whole.`;
      throw new ProblemError("not_found", store.location, message, { cause: error });
    }
    const found = !named && hasCode(error, ...NOT_ZARR) && (await (await others()).openByContents(store, options));
    if (found) return found;
    throw error;
  }
}

async function openZarr(stored: Store, options: SourceOptions): Promise<Dataset> {
  const store = options.translation?.trim()
    ? await (await import("../translate/apply")).translateZarr(stored, options)
    : stored;
  const byDialect = async () => (await others()).openZarrDialect(store, options);
  let dataset: NgffDataset;
  try {
    dataset = await openNgff(store, options);
  } catch (error) {
    // Canonical `multiscales` are an object, which is no NGFF.
    const found =
      hasCode(error, "not_ome_zarr", "image_metadata_invalid") &&
      (await (await others()).openZarrDialect(store, options, hasCode(error, "image_metadata_invalid")));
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
