import { forEachLimited } from "../../base/concurrency";
import type { JsonObject } from "../../base/json";
import { joinPath } from "../../base/path";
import { NgffReader } from "../formats/ngff/reader";
import { type Documents, StoredDocuments } from "../formats/zarr/documents";
import { Hierarchy, type ZarrVersion } from "../formats/zarr/hierarchy";
import type { Store } from "../stores/store";
import { isPassing } from "./tasks";

const PARALLEL_FIELDS = 8;

/** Every document that showing a well takes. What is missing or faulty is left for the layout to report. */
export async function crawlWell(store: Store, version: ZarrVersion, well: string): Promise<[string, JsonObject][]> {
  const [stored, found] = [new StoredDocuments(store), new Map<string, JsonObject>()];
  const recording: Documents = {
    async read(key, options) {
      const document = await stored.read(key, options);
      if (document) found.set(key, document);
      return document;
    },
  };
  const reader = new NgffReader(store, new Hierarchy(recording, version), () => {});
  const tolerate = (error: unknown) => (isPassing(error) ? Promise.reject(error) : undefined);
  await forEachLimited((await reader.well(well).catch(tolerate))?.fields ?? [], PARALLEL_FIELDS, async ({ name }) => {
    const path = joinPath(well, name);
    const image = await reader.image(path).catch(tolerate);
    await Promise.all((image?.levels ?? []).map((level) => reader.array(joinPath(path, level.path)).catch(tolerate)));
  });
  return [...found].sort(([a], [b]) => (a < b ? -1 : 1));
}
