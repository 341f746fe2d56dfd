import type { Alternative } from "../base/problem";

/** The claims of a file that the viewer overrules where the pixels contradict them. */
export const CLAIMS = ["contrast", "plane", "levels", "labels", "channels"] as const;
export type Claim = (typeof CLAIMS)[number];

/** The claims that the user wants followed all the same. */
export type AsStored = Partial<Record<Claim, boolean>>;

export function offerAsStored(claim: Claim): Alternative {
  return { label: "As stored", layer: { asStored: { [claim]: true } } };
}
