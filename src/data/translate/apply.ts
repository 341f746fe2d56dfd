// Puts a translation's attributes in place of the stored ones. Which nodes exist, and where their chunks are, is settled
// before the program runs, so nothing that it writes leads to a request for anything else.
import type { JsonObject } from "../../base/json";
import { joinPath } from "../../base/path";
import { ProblemError, warning } from "../../base/problem";
import type { MetadataTree } from "../../model/tree";
import { type Container, type ContainerNode, missingArray } from "../formats/conventions/container";
import { ORDER_KEY, SIZE_KEYS } from "../formats/conventions/listed-sizes";
import { openZarrContainer } from "../formats/conventions/zarr-container";
import type { SourceOptions } from "../formats/format";
import { StoredDocuments } from "../formats/zarr/documents";
import { absentIfRefused } from "../stores/absence";
import type { ReadOptions, Store } from "../stores/store";
import { readTree } from "./read-tree";
import { translateTree } from "./translate";

interface TranslatedNode extends ContainerNode {
  children: string[];
}

/** A program sees `dimensions` x first, so the lists that it writes run that way in every format. */
function withListOrder(attributes: JsonObject, stored: JsonObject = {}): JsonObject {
  const isWritten = (key: string) => attributes[key] && JSON.stringify(attributes[key]) !== JSON.stringify(stored[key]);
  return [...SIZE_KEYS, "axes"].some(isWritten) ? { ...attributes, [ORDER_KEY]: "x-first" } : attributes;
}

async function translateNodes(container: Container, start: string, options: SourceOptions) {
  const { tree: before, nodes: stored } = await readTree(container, start);
  options.onTree?.(before);
  const { tree, error } = await translateTree(before, options.translation!, options);
  if (error) {
    const location = error.line ? `line ${error.line}` : undefined;
    const message = `The translation failed${location ? ` on ${location}` : ""}: ${error.message}. Correct it, or remove it.`;
    throw new ProblemError("translation_failed", "", message, { ...(location && { location }) });
  }
  const nodes = new Map<string, TranslatedNode>();
  const visit = (path: string, { attributes, children }: MetadataTree) => {
    const names = Object.keys(children).filter((name) => {
      if (name === joinPath(name) && name && !name.includes("/") && stored.has(joinPath(path, name))) return true;
      const message = `The translation adds "${joinPath(path, name)}", which is not in the container, so it is left out. A translation cannot move data.`;
      options.report?.(warning("translation_adds_node", "", message));
      return false;
    });
    const node = stored.get(path);
    nodes.set(path, { ...node, attributes: withListOrder(attributes, node?.attributes), children: names });
    for (const name of names) visit(joinPath(path, name), children[name]!);
  };
  visit("", tree);
  return { nodes, stored };
}

export async function translateContainer(
  container: Container,
  start: string,
  options: SourceOptions,
): Promise<Container> {
  const { nodes } = await translateNodes(container, start, options);
  return {
    ...container,
    node: async (path) => nodes.get(path),
    children: async (path) => nodes.get(path)?.children ?? [],
    array: async (path) => (nodes.get(path)?.shape ? container.array(path) : Promise.reject(missingArray(path))),
  };
}

const DOCUMENT = /^(?:(.*)\/)?(\.zattrs|\.zarray|\.zgroup|zarr\.json|\.?zmetadata)$/s;
const IN_TABLES = /(^|\/)tables?(\/|$)/;

/** A Zarr store as if it had been written with the translated attributes. */
export async function translateZarr(store: Store, options: SourceOptions): Promise<Store> {
  const { nodes, stored } = await translateNodes(await openZarrContainer(store, () => {}, options.signal), "", options);
  const documents = new StoredDocuments(store);
  const isV2 = !(await documents.read("zarr.json", { optional: true }).catch(absentIfRefused));
  async function document(path: string, file: string, read?: ReadOptions): Promise<JsonObject | undefined> {
    const node = nodes.get(path);
    if (!node || file.endsWith("zmetadata") || isV2 === (file === "zarr.json")) return undefined;
    if (file === ".zattrs") return node.attributes;
    if (!node.shape)
      return isV2
        ? file === ".zgroup"
          ? { zarr_format: 2 }
          : undefined
        : { zarr_format: 3, node_type: "group", attributes: node.attributes };
    const array = file === ".zgroup" ? undefined : await documents.read(joinPath(path, file), read);
    return array && { ...array, attributes: node.attributes };
  }
  return {
    location: store.location,
    name: store.name ?? store.parent?.()?.name,
    async get(key, read) {
      const [, path = "", file] = DOCUMENT.exec(key) ?? [];
      // Where a server cannot list, the program is shown no tables. They stay as they are stored.
      if (!file || (IN_TABLES.test(path) && !stored.has(path))) return store.get(key, read);
      const found = await document(path, file, read);
      return found && new TextEncoder().encode(JSON.stringify(found));
    },
    getRange: (key, range, read) => store.getRange(key, range, read),
    getSuffix: (key, length, read) => store.getSuffix(key, length, read),
    list: async (path) => nodes.get(path)?.children ?? [],
  };
}
