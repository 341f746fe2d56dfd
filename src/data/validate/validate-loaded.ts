import type { JsonObject } from "../../base/json";
import type { ZarrVersion } from "../formats/zarr/hierarchy";
import { type Finding, fold } from "./report";
import { loadedFiles } from "./walk/files";
import { Nodes } from "./walk/nodes";
import { visitGroup } from "./walk/visit";
import { Walk } from "./walk/walk";

/** Applies the rules to the documents that a reader has loaded, from the node at `root` down. It makes no request. */
export async function validateLoaded(
  loaded: (key: string) => JsonObject | undefined,
  format: ZarrVersion,
  root: string,
  signal?: AbortSignal,
): Promise<{ problems: Finding[]; advice: Finding[] }> {
  const walk = new Walk(new Nodes(loadedFiles(loaded), format), { signal });
  const node = await walk.read(root, "group");
  const found = walk.describe(node, undefined);
  walk.version = found.version;
  // A bare array or a plain folder of images makes no claim to be OME-Zarr.
  if (node.kind === "group" && found.kinds.size > 0) await visitGroup(walk, node, {});
  return { problems: fold(walk.problems), advice: fold(walk.advice) };
}
