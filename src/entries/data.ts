import { type DatasetChoices, type OpenedDataset, openStoreAsDataset } from "../data/api/opened-dataset";
import type { HttpOptions } from "../data/stores/http-options";
import { type Source, storeOf } from "../data/stores/source";

export type { Problem } from "../base/problem";
export type { ListedImage } from "../data/api/listing";
export type { DatasetImage, OpenedDataset, Selection } from "../data/api/opened-dataset";
export type { Table } from "../data/tables/whole-table";
export type { TypedArray } from "../model/dtype";
export type { Mapping, Route } from "../model/mapping";
export { mapPoint } from "../model/point-mapper";
export type { Space } from "../model/space";
export { routeBetween } from "../model/space";
export { validate, validateAttributes } from "./validation";
export type { Source };

/** Opens an OME-Zarr image, well, plate or collection, or N5, HDF5 or BigDataViewer data, for reading. In Node, `source` may also be a path. */
export async function openDataset(source: Source, options: HttpOptions & DatasetChoices = {}): Promise<OpenedDataset> {
  return openStoreAsDataset(storeOf(source, options), options, () => storeOf(source, { ...options, revalidate: true }));
}
