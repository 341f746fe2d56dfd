import { objectOf } from "../../base/json";
import type { Overview } from "../../model/dataset";
import type { PlateInfo } from "../../model/plate";
import { parsePlate } from "../formats/ngff/plate";
import { NgffReader } from "../formats/ngff/reader";
import { StoredDocuments } from "../formats/zarr/documents";
import type { Store } from "../stores/store";
import { readOverview } from "./contents";

/** Opens a plate's overview without its plate. `plate` is what the viewer will make of the plate's metadata. */
export async function openStoredOverview(store: Store): Promise<{ overview: Overview; plate: PlateInfo }> {
  const root = await new StoredDocuments(store).read("zarr.json");
  if (!root) throw new Error(`${store.location} holds no overview`);
  const overview = await readOverview(store, objectOf(root.attributes), undefined);
  const stated = overview.copy instanceof NgffReader ? (await overview.copy.optional("")).plate : undefined;
  return { overview, plate: parsePlate(objectOf(stated), () => {}) };
}
