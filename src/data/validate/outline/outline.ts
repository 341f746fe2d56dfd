import type { Dataset } from "../../../model/dataset";
import type { Store } from "../../stores/store";
import { datasetOutline } from "./dataset-outline";
import type { Outline } from "./entry";
import { zarrOutline } from "./zarr-outline";

/** `dataset` is the store as a reader opened it, if one could. Only Zarr needs the store itself. */
export async function openOutline(
  storeOf: () => Store,
  dataset: Dataset | undefined,
  signal?: AbortSignal,
): Promise<Outline> {
  return dataset && !dataset.documents ? datasetOutline(dataset, signal) : zarrOutline(storeOf(), dataset, signal);
}
