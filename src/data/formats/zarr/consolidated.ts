import { LoadCache } from "../../../base/cache";
import { isObject, type JsonObject, listOf, objectOf } from "../../../base/json";
import { escapes, foldersIn, joinPath } from "../../../base/path";
import { unknownExtensions } from "./extensions";

const V2_FILE = /(^|\/)\.z(attrs|array|group)$/;

/** Zarr v2's forms: flat keys, with or without a leading slash, or one object per folder. */
function addV2(found: Map<string, JsonObject>, folder: string, contents: JsonObject): void {
  for (const [name, value] of Object.entries(contents)) {
    if (!isObject(value) || escapes(name)) continue;
    if (V2_FILE.test(name)) found.set(joinPath(folder, name), value);
    else addV2(found, joinPath(folder, name), value);
  }
}

function addV3(found: Map<string, JsonObject>, folder: string, group: JsonObject): void {
  for (const [name, node] of Object.entries(objectOf(objectOf(group.consolidated_metadata).metadata))) {
    if (!isObject(node) || escapes(name)) continue;
    found.set(joinPath(folder, name, "zarr.json"), node);
    addV3(found, joinPath(folder, name), node);
  }
}

/** Consolidating tools reorder keys and fill in defaults, so only what changes the picture is compared. */
function essence(key: string, document: JsonObject): string {
  const { shape, chunks, chunk_grid, dtype, data_type, order, fill_value, compressor, filters, codecs } = document;
  const names = (steps: unknown): unknown[] =>
    listOf(steps)
      .map(objectOf)
      .map(({ id, name, configuration }) => {
        const { chunk_shape, codecs: inner } = objectOf(configuration);
        return [id ?? name, chunk_shape, names(inner)];
      });
  const array = [
    shape,
    chunks ?? chunk_grid,
    dtype ?? data_type,
    order,
    fill_value,
    names([compressor]),
    names(filters),
    names(codecs),
  ];
  const sorted = (_: string, value: unknown) =>
    isObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  if (key.endsWith(".zattrs")) return JSON.stringify(document, sorted);
  const extensions = key.endsWith("zarr.json") ? unknownExtensions(document).map(({ name }) => name) : [];
  return JSON.stringify([shape ? array : (document.attributes ?? {}), extensions.sort()], sorted);
}

/** Documents of one name at one depth are of one kind, such as the wells of a plate. */
const kindOf = (key: string) => key.replace(/[^/]*\//g, "/");

/** A copy of a hierarchy's documents, believed until one of them is seen to differ from the real one. */
export class ConsolidatedCopy {
  stale = false;
  readonly #documents = new Map<string, JsonObject>();
  readonly #checks = new LoadCache<void>();
  /** For each kind of document, the one that vouches for the rest. */
  readonly #samples = new Map<string, string>();

  /** `document` is a root's `zarr.json`, or a `.zmetadata`. */
  constructor(
    document: JsonObject,
    private readonly readReal: (key: string) => Promise<JsonObject | undefined>,
    private readonly onStale: (key: string) => void,
  ) {
    if (document.consolidated_metadata) addV3(this.#documents, "", document);
    else addV2(this.#documents, "", "zarr_consolidated_format" in document ? objectOf(document.metadata) : document);
  }

  /** Undefined where the real document has to be asked for. */
  async read(key: string): Promise<JsonObject | undefined> {
    if (this.stale || !this.#documents.has(key)) return undefined;
    // One well, one field and one array are checked, which costs what reading them would have.
    await this.check(this.#samples.get(kindOf(key)) ?? key);
    return this.stale ? undefined : this.#documents.get(key);
  }

  /** Compares one document with the real one, once. Some stores publish only the copy, so finding none proves nothing. */
  check(key: string): Promise<void> {
    const copy = this.#documents.get(key);
    if (!copy || this.stale) return Promise.resolve();
    if (!this.#samples.has(kindOf(key))) this.#samples.set(kindOf(key), key);
    return this.#checks.get(key, async () => {
      const real = await this.readReal(key);
      if (!real || this.stale || essence(key, real) === essence(key, copy)) return;
      this.stale = true;
      this.onStale(key);
    });
  }

  folders(path: string): string[] {
    return foldersIn(path, this.#documents.keys());
  }
}
