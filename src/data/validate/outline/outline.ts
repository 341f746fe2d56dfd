import type { Dataset } from "../../../model/dataset";
import { ScreenDataset } from "../../formats/screen/dataset";
import type { Store } from "../../stores/store";
import { datasetOutline } from "./dataset-outline";
import type { Outline } from "./entry";
import { screenOutline } from "./screen-outline";
import { zarrOutline } from "./zarr-outline";

/** `dataset` is the store as a reader opened it, if one could. Only Zarr needs the store itself. */
export async function openOutline(
  storeOf: () => Store,
  dataset: Dataset | undefined,
  signal?: AbortSignal,
): Promise<Outline> {
  if (dataset instanceof ScreenDataset)
    return screenOutline(dataset, (store, entry) => openOutline(store, entry, signal));
  return dataset && !dataset.documents ? datasetOutline(dataset, signal) : zarrOutline(storeOf(), dataset, signal);
}
