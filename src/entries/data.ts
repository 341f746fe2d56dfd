import { type DatasetChoices, type OpenedDataset, openStoreAsDataset } from "../formats/data-api";
import type { HttpOptions } from "../stores/http-request";
import { type Source, storeOf } from "../stores/source";

export type { DatasetImage, OpenedDataset, Selection } from "../formats/data-api";
export type { ListedImage } from "../formats/data-listing";
export type { Table } from "../formats/data-tables";
export type { TypedArray } from "../model/dtype";
export type { Mapping, Route } from "../model/mapping";
export { mapPoint } from "../model/point-mapper";
export type { Problem } from "../model/problem";
export type { Space } from "../model/space";
export { routeBetween } from "../model/space";
export { validate, validateAttributes } from "./validation";
export type { Source };

/** Opens an OME-Zarr image, well, plate or collection, or N5, HDF5 or BigDataViewer data, for reading. In Node, `source` may also be a path. */
export async function openDataset(source: Source, options: HttpOptions & DatasetChoices = {}): Promise<OpenedDataset> {
  return openStoreAsDataset(storeOf(source, options), options, () => storeOf(source, { ...options, revalidate: true }));
}
