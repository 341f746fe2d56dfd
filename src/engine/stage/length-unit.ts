import type { Session } from "../session/session";
import { leadOf } from "./panes";

/** What lengths on the picture are given in. A scale without a unit makes them neither pixels nor metres. */
export function lengthUnit({ layers, dimensions }: Session): string | undefined {
  const stated = leadOf(layers)?.scene.context.unit?.name;
  // SpatialData's placeholder.
  if (stated === "unit") return "units";
  const scaled = dimensions.some(({ role, scale }) => role === "x" && Math.abs(scale) !== 1);
  return stated ?? (scaled ? "units" : undefined);
}
