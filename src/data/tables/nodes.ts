import { LoadCache } from "../../base/cache";
import type { JsonObject } from "../../base/json";
import { joinPath, pathWithin } from "../../base/path";
import { isCancellation, type Problem } from "../../base/problem";
import { ConsolidatedCopy } from "../formats/zarr/consolidated";
import { StoredDocuments } from "../formats/zarr/documents";
import { detectHierarchy, type Hierarchy } from "../formats/zarr/hierarchy";
import { absentIfRefused, isPassingFailure } from "../stores/absence";
import type { Store } from "../stores/store";
import type { ChunkCache } from "./table-array";

/** For guesses, where a file that is there but makes no sense is as good as none. A failure to read it is not. */
export function ignoreFailure(error: unknown): undefined {
  if (isCancellation(error) || isPassingFailure(error)) throw error;
  return undefined;
}

/** The groups and arrays of a store, as tables need them. */
export class Nodes {
  readonly store: Store;
  readonly hierarchy: Hierarchy;
  readonly chunks: ChunkCache;
  /** By array: chunks that the server refused, which read as the fill value. */
  readonly refusals = new Map<string, Problem>();
  /** Only the latest is kept, since a copy may be large. */
  readonly #copies = new LoadCache<ConsolidatedCopy>({ bytes: 0, sizeOf: () => 0 });

  static async open(store: Store, chunks: ChunkCache): Promise<Nodes> {
    return new Nodes(store, await detectHierarchy(store, new StoredDocuments(store)), chunks);
  }

  private constructor(store: Store, hierarchy: Hierarchy, chunks: ChunkCache) {
    this.store = store;
    this.hierarchy = hierarchy;
    this.chunks = chunks;
  }

  refusalsUnder(path: string): Problem[] {
    return [...this.refusals]
      .filter(([array]) => path === "" || array.startsWith(`${path}/`))
      .map(([, problem]) => problem);
  }

  attributes(path: string): Promise<JsonObject | undefined> {
    return this.hierarchy.attributes(path).catch(absentIfRefused);
  }

  array(path: string): Promise<JsonObject | undefined> {
    return this.hierarchy.array(path).catch(absentIfRefused);
  }

  /** A group's children by the consolidated metadata of the first of `roots` that names any. Stores cannot list. */
  async members(path: string, roots: string[]): Promise<string[]> {
    for (const root of roots) {
      const inside = pathWithin(root, path);
      const copy = inside === undefined ? undefined : await this.#copies.get(root, () => this.#consolidated(root));
      const names = copy?.folders(inside ?? "").filter((name) => !name.startsWith(".")) ?? [];
      if (names.length > 0) return names;
    }
    return [];
  }

  async #consolidated(root: string): Promise<ConsolidatedCopy> {
    const read = (name: string) =>
      this.hierarchy.documents.read(joinPath(root, name), { optional: true }).catch(ignoreFailure);
    const document =
      this.hierarchy.version === 3
        ? { consolidated_metadata: (await read("zarr.json"))?.consolidated_metadata }
        : ((await read(".zmetadata")) ?? (root === "" ? await read("zmetadata") : undefined));
    // Only its names are used, so nothing is compared with the real documents.
    return new ConsolidatedCopy(
      document ?? {},
      async () => undefined,
      () => {},
    );
  }
}
