import { treeOf } from "../conventions/dataset";
import { openIn } from "../conventions/source";
import type { FileAddress, Found, SourceOptions } from "../format";
import { openHdf5 } from "./container";

export async function open(found: Found, options: SourceOptions) {
  const container = await openHdf5(found, options.signal);
  return container && openIn(container, found, options);
}

export async function tree(file: FileAddress, signal?: AbortSignal) {
  const container = await openHdf5(file, signal);
  return container && treeOf(container, "");
}
