import { isObject, type JsonObject } from "../../../base/json";
import { joinPath } from "../../../base/path";
import { StoredDocuments } from "../../formats/zarr/documents";
import { extensionRefusal } from "../../formats/zarr/extensions";
import { detectHierarchy, type ZarrVersion } from "../../formats/zarr/hierarchy";
import { severalStores } from "../../formats/zarr/loose-stores";
import type { Store } from "../../stores/store";
import { extensionFault } from "../rules/array";
import { type Fault, show } from "../rules/place";
import type { Files, MetadataFile } from "./files";

export interface ZarrNode {
  path: string;
  /** A "broken" node has a file that cannot be parsed. */
  kind: "group" | "array" | "absent" | "unknown" | "broken";
  attributes: JsonObject;
  /** An array's own metadata. */
  metadata: JsonObject;
  /** By name. */
  files: Map<string, MetadataFile>;
  /** What makes it invalid as Zarr. */
  faults: Fault[];
}

/** "optional" is a group that need not exist. So is "maybe", which costs one request if it has no attributes. */
export type Expected = "group" | "array" | "optional" | "maybe";

const NOTHING: JsonObject = Object.freeze({});

/** `relative` as seen from the node at `base`. Undefined if it leaves the store. */
export function resolvePath(base: string, relative: string): string | undefined {
  if (/^[a-z][a-z0-9+]*:\/\/|\\/i.test(relative)) return undefined;
  const segments: string[] = [];
  for (const segment of joinPath(base, relative).split("/")) {
    if (segment !== "..") segments.push(segment);
    else if (segments.pop() === undefined) return undefined;
  }
  return segments.join("/");
}

/** Reads the nodes of a hierarchy as they are, with all that is wrong with their files. */
export class Nodes {
  constructor(
    readonly files: Files,
    readonly format: ZarrVersion,
  ) {}

  async read(path: string, expected: Expected): Promise<ZarrNode> {
    const node: ZarrNode = {
      path,
      kind: "absent",
      attributes: NOTHING,
      metadata: NOTHING,
      files: new Map(),
      faults: [],
    };
    await (this.format === 3 ? this.#readV3(node, expected) : this.#readV2(node, expected));
    for (const [name, { json, flaw }] of node.files) {
      if (flaw) fault(node, "metadata_invalid", "", `The file ${name} ${flaw}. Mend it.`);
      if (!json) node.kind = "broken";
      else if (name !== ".zattrs" && json.zarr_format !== this.format) {
        const message = `In ${name}, zarr_format must be ${this.format}, not ${show(json.zarr_format)}. Correct it.`;
        fault(node, "zarr_metadata_invalid", "zarr_format", message);
      }
    }
    return node;
  }

  async #load(node: ZarrNode, name: string, optional: boolean) {
    const file = await this.files(node.path ? `${node.path}/${name}` : name, optional);
    if (typeof file === "object") node.files.set(name, file);
    else if (file === "unknown") node.kind = "unknown";
    return typeof file === "object" ? (file.json ?? NOTHING) : undefined;
  }

  async #readV3(node: ZarrNode, expected: Expected): Promise<void> {
    const json = await this.#load(node, "zarr.json", expected === "maybe" || expected === "optional");
    if (!json || json === NOTHING) return;
    const { node_type: type, attributes = NOTHING } = json;
    node.kind = type === "array" || (type !== "group" && "shape" in json) ? "array" : "group";
    node.metadata = json;
    const refusal = node.kind === "group" && extensionRefusal(json, "");
    if (refusal) node.faults.push(extensionFault(refusal, refusal.message));
    if (type !== node.kind) {
      fault(
        node,
        "zarr_metadata_invalid",
        "node_type",
        `The node_type must be "group" or "array", not ${show(type)}. Correct it.`,
      );
    }
    if (isObject(attributes)) node.attributes = attributes;
    else
      fault(
        node,
        "zarr_metadata_invalid",
        "",
        "The attributes in zarr.json must be an object. Correct or remove them.",
      );
  }

  async #readV2(node: ZarrNode, expected: Expected): Promise<void> {
    const asArray = async (optional: boolean) => {
      const metadata = await this.#load(node, ".zarray", optional);
      if (metadata) Object.assign(node, { kind: "array", metadata });
      return metadata;
    };
    if (expected === "array" && (await asArray(false))) return;
    const attributes = await this.#load(node, ".zattrs", expected !== "group");
    if (!attributes && expected === "maybe") return;
    const marker = await this.#load(node, ".zgroup", true);
    node.attributes = attributes ?? NOTHING;
    if (!marker && expected !== "array" && (await asArray(true))) return;
    // Attributes alone, where an array should be, are what is left of that array.
    if (!marker && (!attributes || expected === "array")) return;
    if (!marker && node.kind !== "unknown") {
      fault(
        node,
        "zarr_metadata_invalid",
        "",
        `A group needs a file .zgroup beside its .zattrs. Add one that holds {"zarr_format": 2}.`,
      );
    }
    node.kind = "group";
  }
}

function fault(node: ZarrNode, code: string, location: string, message: string): void {
  node.faults.push({ level: "must", code, location, message });
}

/** Rejects, with the reason, if there is no Zarr node at the store's root. */
export async function openNodes(store: Store, files: Files, signal?: AbortSignal): Promise<Nodes> {
  const exists = (key: string) =>
    files(key, true).then(
      (file) => typeof file === "object",
      () => false,
    );
  const [v3, ...v2] = await Promise.all(["zarr.json", ".zattrs", ".zgroup", ".zarray"].map(exists));
  signal?.throwIfAborted();
  if (v3 || v2.includes(true)) return new Nodes(files, v3 ? 3 : 2);
  const inner = (await store.innerStores?.().catch(() => undefined)) ?? [];
  if (inner.length > 0) throw severalStores(store, inner);
  return new Nodes(files, (await detectHierarchy(store, new StoredDocuments(store), signal)).version);
}
