import { LIMITS } from "../../../base/limits";
import { decodeText } from "../../../base/text";
import { absentIfRefused } from "../../stores/absence";
import type { Store } from "../../stores/store";

export const XML_KEY = "OME/METADATA.ome.xml";

export async function readOmeXml(store: Store, key: string, signal?: AbortSignal): Promise<string | undefined> {
  const bytes = await store.get(key, { signal, optional: true, maxBytes: LIMITS.metadataBytes }).catch(absentIfRefused);
  const text = bytes && decodeText(bytes);
  return text && /^\s*<(!doctype html|html)/i.test(text) ? undefined : text;
}
