import { type OpenedDataset, openStoreAsDataset } from "../formats/data-api";
import type { HttpOptions } from "../stores/http-request";
import { nodeStoreOf } from "../stores/node-source";
import type { Source } from "../stores/source";

export async function openDataset(source: Source, options: HttpOptions = {}): Promise<OpenedDataset> {
  return openStoreAsDataset(nodeStoreOf(source, options));
}
