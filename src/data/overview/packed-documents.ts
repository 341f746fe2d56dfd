// A hierarchy's documents, stored compactly. Fields repeat one another, so equal subtrees are kept once, and a
// document is kept as the values in which it differs from the first of its shape.
import { isObject, type JsonObject } from "../../base/json";
import type { Documents } from "../formats/zarr/documents";

/** A template's index, then pairs of a leaf's position in it and the value that replaces that leaf. */
type PackedDocument = [template: number, ...changes: unknown[]];
/** Names to documents (n ≥ 0) and to folders (-1 - n). */
type PackedFolder = Record<string, number>;

export interface PackedDocuments {
  templates: JsonObject[];
  documents: PackedDocument[];
  folders: PackedFolder[];
  /** The plate's own folder. */
  root: number;
}

function mapLeaves(value: unknown, replace: (leaf: unknown, key: string) => unknown, key = ""): unknown {
  if (Array.isArray(value)) return value.map((item) => mapLeaves(item, replace, key));
  if (!isObject(value)) return replace(value, key);
  return Object.fromEntries(Object.entries(value).map(([own, item]) => [own, mapLeaves(item, replace, own)]));
}

/** Whether the documents that have `wanted` as a key differ in its values. Nothing is unpacked to find out. */
export function variesIn({ templates, documents }: PackedDocuments, wanted: string): boolean {
  const usual = templates.map((template) => {
    const values = new Map<number, unknown>();
    let position = 0;
    mapLeaves(template, (leaf, key) => {
      if (key === wanted) values.set(position, leaf);
      position++;
    });
    return values;
  });
  const lists = usual.filter(({ size }) => size > 0).map((values) => JSON.stringify([...values.values()]));
  return (
    new Set(lists).size > 1 ||
    documents.some(([template, ...changes]) =>
      changes.some((at, i) => i % 2 === 0 && usual[template]?.has(at as number)),
    )
  );
}

/** Gives equal values one index. */
export class Interner<T> {
  readonly values: T[] = [];
  readonly #indices = new Map<string, number>();

  indexOf(value: T, key = JSON.stringify(value)): number {
    let index = this.#indices.get(key);
    if (index === undefined) {
      index = this.values.push(value) - 1;
      this.#indices.set(key, index);
    }
    return index;
  }
}

type OpenFolder = Map<string, number | OpenFolder>;

export class DocumentPacker {
  readonly #templates = new Interner<{ document: JsonObject; leaves: unknown[] }>();
  readonly #documents = new Interner<PackedDocument>();
  readonly #seen = new WeakMap<JsonObject, number>();
  readonly #root: OpenFolder = new Map();

  add(key: string, document: JsonObject): void {
    const segments = key.split("/");
    let folder = this.#root;
    for (const name of segments.slice(0, -1)) {
      if (!(folder.get(name) instanceof Map)) folder.set(name, new Map());
      folder = folder.get(name) as OpenFolder;
    }
    const index = this.#seen.get(document) ?? this.#pack(document);
    this.#seen.set(document, index);
    folder.set(segments.at(-1)!, index);
  }

  finish(): PackedDocuments {
    const folders = new Interner<PackedFolder>();
    const close = (folder: OpenFolder): number => {
      const entries = [...folder].map(
        ([name, entry]) => [name, entry instanceof Map ? -1 - close(entry) : entry] as const,
      );
      return folders.indexOf(Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1))));
    };
    const root = close(this.#root);
    const templates = this.#templates.values.map(({ document }) => document);
    return { templates, documents: this.#documents.values, folders: folders.values, root };
  }

  #pack(document: JsonObject): number {
    const leaves: unknown[] = [];
    const shape = JSON.stringify(mapLeaves(document, (leaf) => leaves.push(leaf) && 0));
    const template = this.#templates.indexOf({ document, leaves }, shape);
    const usual = this.#templates.values[template]!.leaves;
    return this.#documents.indexOf([template, ...leaves.flatMap((leaf, i) => (leaf === usual[i] ? [] : [i, leaf]))]);
  }
}

/** Unpacks each document when it is first read. */
export function unpackDocuments(packed: PackedDocuments): Documents {
  const unpacked = new Map<number, JsonObject>();
  const unpack = ([template, ...changes]: PackedDocument) => {
    let [leaf, next] = [0, 0];
    return mapLeaves(packed.templates[template], (usual) => {
      if (changes[next] !== leaf++) return usual;
      next += 2;
      return changes[next - 1];
    }) as JsonObject;
  };
  return {
    async read(key) {
      let entry: number | undefined = -1 - packed.root;
      for (const name of key.split("/")) {
        const folder: PackedFolder | undefined = entry === undefined ? undefined : packed.folders[-1 - entry];
        entry = folder && Object.hasOwn(folder, name) ? folder[name] : undefined;
      }
      const document = entry === undefined ? undefined : packed.documents[entry];
      if (entry === undefined || !document) return undefined;
      if (!unpacked.has(entry)) unpacked.set(entry, unpack(document));
      return unpacked.get(entry);
    },
  };
}
