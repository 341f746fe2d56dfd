import type { ArrayDescription } from "../rules/array";
import type { Pyramid } from "../rules/description";
import type { ZarrNode } from "./nodes";

export interface Level {
  node: ZarrNode;
  array: ArrayDescription;
  stated: Pyramid["levels"][number];
}

/** An image's place among those like it, such as the fields of a plate. */
export interface Turn {
  index: number;
  of: number;
}
