import { forEachLimited } from "../../base/concurrency";
import { LIMITS } from "../../base/limits";
import { joinPath } from "../../base/path";
import { ProblemError } from "../../base/problem";
import type { MetadataTree } from "../../model/tree";
import type { Container, ContainerNode } from "../formats/conventions/container";
import { discover } from "../formats/conventions/listing";

const DEEPEST = 24;
const UNREADABLE = ["unknown_codec", "unsupported_data_type", "hdf5_unsupported", "array_metadata_invalid"];

export interface Snapshot {
  tree: MetadataTree;
  /** What is really there, by path. Groups that have no attributes of their own are here too. */
  nodes: Map<string, ContainerNode>;
}

/** Arrays of every format get the four attributes by which N5's functions know a dataset. */
async function attributesOf(container: Container, path: string, { attributes, shape, dataType }: ContainerNode) {
  if (!shape || container.format === "n5") return attributes;
  const array = await container.array(path).catch((error) => {
    if (!(error instanceof ProblemError && UNREADABLE.includes(error.code))) throw error;
  });
  const compression = { type: array?.info.encoding.compressors.at(-1)?.name ?? "raw" };
  return {
    ...attributes,
    dimensions: shape.toReversed(),
    dataType,
    blockSize: array?.info.chunkShape.toReversed(),
    compression,
  };
}

/** All the metadata at and below `start`, and that of the groups above it. */
export async function readTree(container: Container, start: string): Promise<Snapshot> {
  const tree: MetadataTree = { attributes: {}, children: Object.create(null) };
  const nodes = new Map<string, ContainerNode>();
  const add = async (path: string) => {
    let at = tree;
    const segments = path.split("/").filter(Boolean);
    for (const name of segments) {
      at.children[name] ??= { attributes: {}, children: Object.create(null) };
      at = at.children[name];
    }
    const node = (await container.node(path)) ?? { attributes: {} };
    nodes.set(path, node);
    at.attributes = await attributesOf(container, path, node);
    return node;
  };
  const withAncestors = (path: string) => ["", ...path.split("/").map((_, i, all) => all.slice(0, i + 1).join("/"))];
  const groups = new Set<string>();
  for (let [paths, depth] = [[start], 0]; paths.length > 0 && depth < DEEPEST; depth++) {
    const fresh = [...new Set(paths.flatMap(withAncestors))].filter((path) => !nodes.has(path));
    if (nodes.size + fresh.length > LIMITS.treeNodes) {
      const message = `A translation can take ${LIMITS.treeNodes} groups and datasets, and there are more. Open a group further down.`;
      throw new ProblemError("limit_exceeded", start, message);
    }
    await forEachLimited(fresh, 16, async (path) => void (await add(path)));
    const below: string[][] = [];
    await forEachLimited(paths, 4, async (path, i) => {
      const { shape, id = path } = nodes.get(path)!;
      if (shape || groups.has(id)) return;
      groups.add(id);
      below[i] = (await discover(container, path)).paths.map((name) => joinPath(path, name));
    });
    paths = below.flat();
  }
  return { tree, nodes };
}
