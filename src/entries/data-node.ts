import { type DatasetChoices, type OpenedDataset, openStoreAsDataset } from "../formats/data-api";
import type { HttpOptions } from "../stores/http-request";
import { nodeStoreOf } from "../stores/node-source";
import type { Source } from "../stores/source";

export { mapPoint } from "../model/point-mapper";
export { routeBetween } from "../model/space";
export { validate, validateAttributes } from "./validation-node";

export async function openDataset(source: Source, options: HttpOptions & DatasetChoices = {}): Promise<OpenedDataset> {
  return openStoreAsDataset(nodeStoreOf(source, options), options, () => nodeStoreOf(source, options));
}
