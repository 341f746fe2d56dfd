import type { Camera } from "../../model/camera";
import type { Point } from "../../model/geometry";
import { scaleBar } from "../../model/units";
import type { Session } from "../session/session";
import { leadOf } from "./panes";

const LONGEST_PIXELS = 140;

/** What lengths on the picture are given in. A scale without a unit makes them neither pixels nor metres. */
export function lengthUnit({ layers, dimensions }: Session): string | undefined {
  const stated = leadOf(layers)?.scene.context.unit?.name;
  // SpatialData's placeholder.
  if (stated === "unit") return "units";
  const scaled = dimensions.some(({ role, scale }) => role === "x" && Math.abs(scale) !== 1);
  return stated ?? (scaled ? "units" : undefined);
}

/** How much smaller than life the picture is at a point of the world. */
export const magnificationAt = (session: Session, point: Point) => session.regionsAt(point).at(-1)?.magnification ?? 1;

/** For the screen and for exports. It holds for the well in the middle. */
export function scaleBarOf(session: Session, { center, scale }: Camera, paneWidth: number) {
  return scaleBar(
    scale / magnificationAt(session, center),
    lengthUnit(session),
    Math.min(LONGEST_PIXELS, paneWidth / 3),
  );
}
