import { type Camera, visibleRect } from "../../model/camera";
import { type Point, widthOf } from "../../model/geometry";
import { lengthFactor, scaleBar } from "../../model/units";
import type { Region } from "../scene/region";
import type { Session } from "../session/session";
import { leadOf } from "./panes";

const LONGEST_PIXELS = 140;
/** In a screen, a plate that takes this share of the pane is the one meant. A narrower one than the bar has none. */
const DOMINANT_SHARE = 0.6;
/** Plates whose scales are this near each other share one bar. */
const TOLERANCE = 0.02;

/** A scale without a unit makes lengths neither pixels nor metres. "unit" is SpatialData's placeholder. */
const unitOf = (stated: string | undefined, isScaled: boolean) =>
  stated === "unit" ? "units" : (stated ?? (isScaled ? "units" : undefined));

/** What lengths on the picture are given in. */
export function lengthUnit({ layers, dimensions }: Session): string | undefined {
  const isScaled = dimensions.some(({ role, scale }) => role === "x" && Math.abs(scale) !== 1);
  return unitOf(leadOf(layers)?.scene.context.unit?.name, isScaled);
}

/** World units to one of `unit`. */
export interface TrueScale {
  magnification: number;
  unit: string | undefined;
}

function scaleOfRegion({ magnification, ownScale }: Region): TrueScale | undefined {
  return typeof ownScale === "object"
    ? { magnification, unit: unitOf(ownScale.unit, ownScale.pixel !== 1) }
    : undefined;
}

/** Undefined in a screen, between its entries and on one that has not been read. */
export function trueScaleAt(session: Session, point: Point): TrueScale | undefined {
  const innermost = session.regionsAt(point).at(-1);
  if (session.screen) return innermost && scaleOfRegion(innermost);
  return { magnification: innermost?.magnification ?? 1, unit: lengthUnit(session) };
}

/** Each entry of a screen fills its cell, so its neighbours may be at another scale. */
function holdsForView(session: Session, camera: Camera, paneWidth: number): boolean {
  const [outermost] = session.regionsAt(camera.center);
  const own = outermost && scaleOfRegion(outermost);
  if (!own) return false;
  const width = widthOf(outermost.rect) / camera.scale;
  if (width >= DOMINANT_SHARE * paneWidth) return true;
  if (width < LONGEST_PIXELS / 2) return false;
  return session.regionsIn("entry", visibleRect(camera, [paneWidth, session.size[1]])).every((entry) => {
    const other = scaleOfRegion(entry);
    if (!other) return entry.state === "failed";
    const ratio = other.magnification / own.magnification / lengthFactor(other.unit, own.unit);
    return (other.unit === undefined) === (own.unit === undefined) && Math.abs(ratio - 1) <= TOLERANCE;
  });
}

/** For the screen and for exports. It holds for the well in the middle. Undefined where no one bar would be true. */
export function scaleBarOf(session: Session, camera: Camera, paneWidth: number) {
  const scale = trueScaleAt(session, camera.center);
  if (!scale || (session.screen && !holdsForView(session, camera, paneWidth))) return undefined;
  return scaleBar(camera.scale / scale.magnification, scale.unit, Math.min(LONGEST_PIXELS, paneWidth / 3));
}
