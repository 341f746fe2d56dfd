// What the translation editor needs of the formats.

import { anySignal } from "../../base/any-signal";
import { ProblemError } from "../../base/problem";
import { openSource } from "../../data/formats/open";
import type { OpenSource } from "../../engine/session/open-source";
import type { MetadataTree } from "../../model/tree";

export { TRANSLATION_PRESETS } from "../../data/translate/presets";
export { type Translated, translateTree } from "../../data/translate/translate";

/** The tree that a translation of this source is given, whether or not the source can be drawn. */
export async function storedMetadata({ store, opening, name }: OpenSource, signal: AbortSignal): Promise<MetadataTree> {
  const heard = new AbortController();
  let tree: MetadataTree | undefined;
  const onTree = (stored: MetadataTree) => {
    tree = stored;
    heard.abort();
  };
  const options = { dataset: opening.dataset, translation: ".", signal: anySignal(signal, heard.signal) };
  try {
    if (store) await openSource(store, { ...options, onTree });
  } catch (error) {
    if (!tree) throw error;
  }
  if (tree) return tree;
  throw new ProblemError("not_found", name, "The source has not been opened, so it has no metadata to translate.");
}
