import { type JsonObject, objectOf } from "../../model/json";
import { joinPath } from "../../model/path";
import { isCancellation, type Problem, ProblemError } from "../../model/problem";
import type { Store } from "../../stores/store";
import { StoredDocuments } from "../zarr/documents";
import { detectHierarchy, type Hierarchy } from "../zarr/hierarchy";
import { LoadCache } from "./load-cache";
import type { ChunkCache } from "./table-array";

/** How servers answer for a file that is not there, besides 404. */
const ABSENT = ["access_denied", "not_zarr"];
const LISTINGS_BYTES = 64 * 2 ** 20;

function orAbsent(error: unknown): undefined {
  if (error instanceof ProblemError && ABSENT.includes(error.code)) return undefined;
  throw error;
}

/** For guesses, where even a network error may only be a 404 without CORS headers. */
export function ignoreFailure(error: unknown): undefined {
  if (isCancellation(error)) throw error;
  return undefined;
}

/** The groups and arrays of a store, as tables need them. */
export class Nodes {
  readonly store: Store;
  readonly hierarchy: Hierarchy;
  readonly chunks: ChunkCache;
  /** By array: chunks that the server refused, which read as the fill value. */
  readonly refusals = new Map<string, Problem>();
  readonly #listings = new LoadCache<string[]>(LISTINGS_BYTES, (paths) => paths.length * 100);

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
    return this.hierarchy.attributes(path).catch(orAbsent);
  }

  array(path: string): Promise<JsonObject | undefined> {
    return this.hierarchy.array(path).catch(orAbsent);
  }

  /** A group's children by the consolidated metadata of the first of `roots` that names any. Stores cannot list. */
  async members(path: string, roots: string[]): Promise<string[]> {
    for (const root of roots) {
      const paths = await this.#listings.get(root, () => this.#consolidated(root));
      const inside = paths.filter((node) => node.startsWith(`${path}/`));
      const names = new Set(inside.map((node) => node.slice(path.length + 1).split("/")[0]!));
      if (names.size > 0) return [...names].filter((name) => !name.startsWith("."));
    }
    return [];
  }

  async #consolidated(root: string): Promise<string[]> {
    const read = (name: string) =>
      this.hierarchy.documents.read(joinPath(root, name), { optional: true }).catch(ignoreFailure);
    const block =
      this.hierarchy.version === 3
        ? (await read("zarr.json"))?.consolidated_metadata
        : ((await read(".zmetadata")) ?? (root === "" ? await read("zmetadata") : undefined));
    return Object.keys(objectOf(objectOf(block).metadata)).map((key) => joinPath(root, key));
  }
}
