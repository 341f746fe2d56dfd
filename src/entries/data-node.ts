import { type DatasetChoices, type OpenedDataset, openStoreAsDataset } from "../data/api/opened-dataset";
import type { HttpOptions } from "../data/stores/http-options";
import { nodeStoreOf } from "../data/stores/node-source";
import type { Source } from "../data/stores/source";

export { mapPoint } from "../model/point-mapper";
export { routeBetween } from "../model/space";
export { validate, validateAttributes } from "./validation-node";

export async function openDataset(source: Source, options: HttpOptions & DatasetChoices = {}): Promise<OpenedDataset> {
  return openStoreAsDataset(nodeStoreOf(source, options), options, () => nodeStoreOf(source, options));
}
