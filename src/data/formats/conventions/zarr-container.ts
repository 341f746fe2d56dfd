import { cached } from "../../../base/cache";
import { joinPath } from "../../../base/path";
import type { Report } from "../../../base/problem";
import { absentIfRefused } from "../../stores/absence";
import type { Store } from "../../stores/store";
import { parseArray } from "../zarr/array-metadata";
import { ChunkReader } from "../zarr/chunks";
import { parseDataType } from "../zarr/data-type";
import { StoredDocuments } from "../zarr/documents";
import { detectHierarchy } from "../zarr/hierarchy";
import { type Container, missingArray } from "./container";
import { listFolders } from "./listing";

/** A Zarr hierarchy, whatever its attributes mean. */
export async function openZarrContainer(store: Store, report: Report, signal?: AbortSignal): Promise<Container> {
  const documents = new StoredDocuments(store, report);
  const hierarchy = await detectHierarchy(store, documents, signal);
  const top = documents.loaded.get("zarr.json");
  if (top ? top.consolidated_metadata : !documents.loaded.has(".zarray")) documents.seekCopy(top, signal);
  /** Where a server cannot list folders, consolidated metadata may. */
  const foldersInCopy = async (path: string) => {
    await documents.findCopy();
    const names = documents.folders(path);
    return names.length > 0 ? names : undefined;
  };
  const chunks = new ChunkReader(store, report);
  const options = { signal, optional: true };
  return {
    format: "zarr",
    node: cached(async (path: string) => {
      const reading = hierarchy.attributes(path, options).catch(absentIfRefused);
      // In v3 both are one document.
      const mayBeArray = hierarchy.version === 2 || (await reading);
      const [attributes, array] = await Promise.all([
        reading,
        mayBeArray && hierarchy.array(path, options).catch(absentIfRefused),
      ]);
      if (!array || !Array.isArray(array.shape)) return attributes && { attributes };
      const dataType = parseDataType(array.data_type ?? array.dtype)?.type ?? "object";
      const names = array.dimension_names ? { _ARRAY_DIMENSIONS: array.dimension_names } : {};
      return { attributes: { ...names, ...attributes }, shape: array.shape.map(Number), dataType };
    }),
    children: cached(async (path: string) => (await listFolders(store, path)) ?? foldersInCopy(path)),
    array: cached(async (path: string) => {
      const document = await hierarchy.array(path);
      if (!document) throw missingArray(path);
      const info = parseArray(document, path);
      return { info, chunk: (coords: number[], signal?: AbortSignal) => chunks.read(path, info, coords, signal) };
    }),
    chunkName: (path, coords) => joinPath(path, coords.join("/")),
  };
}
