import { joinPath } from "../../../base/path";
import type { Store } from "../../stores/store";
import { openIn } from "../conventions/source";
import { type Found, foundAt, type SourceOptions } from "../format";
import { openN5 } from "./container";

export const open = (found: Found, options: SourceOptions) => openIn(openN5(found.root, options), found, options);

export async function recognise(folder: Store, options: SourceOptions) {
  const container = openN5(folder, options);
  const path = joinPath(options.dataset ?? "");
  const nodes = await Promise.all(["", joinPath(path, "s0"), path].map((at) => container.node(at)));
  return nodes.some(Boolean) ? () => openIn(container, foundAt(folder, ""), options) : undefined;
}
