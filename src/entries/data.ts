import { type OpenedDataset, openStoreAsDataset } from "../formats/data-api";
import type { HttpOptions } from "../stores/http-request";
import { type Source, storeOf } from "../stores/source";

export type { DatasetImage, OpenedDataset, Selection } from "../formats/data-api";
export type { TypedArray } from "../model/dtype";
export type { Source };

/** Opens an OME-Zarr image, well or plate for reading. In Node, `source` may also be a path. */
export async function openDataset(source: Source, options: HttpOptions = {}): Promise<OpenedDataset> {
  return openStoreAsDataset(storeOf(source, options));
}
