import type { PlacedImage } from "../../engine/scene/scene";
import type { Session } from "../../engine/session/session";
import { type Drawing, type PaneView, paneFrame } from "../../engine/stage/overlay";
import { crosshairIn, gridFor, imageNear, leadOf, type Pane, requestOf } from "../../engine/stage/panes";
import { pixelsToScene } from "../../engine/tiles/target";
import { toScreen } from "../../model/camera";
import { centerOf, clamp, containsPoint, invert, mapPoint, type Point } from "../../model/geometry";
import { countingOf } from "../../model/plane-request";
import type { Plane } from "../../model/rendering";

/** The level-0 indices, by axis name, of a point in a pane. */
function indicesAt(placed: PlacedImage, { plane }: Pick<Pane, "plane">, point: Point): Record<string, number> {
  const { image, shape } = placed.pyramid;
  const pixel = mapPoint(invert(pixelsToScene(placed, 0, plane)), point);
  const axes = [image.roles[plane.horizontal], image.roles[plane.vertical]];
  const entries = axes.flatMap((axis, i) => {
    if (axis < 0) return [];
    const { name, offset, step } = countingOf(image, axis, plane);
    return [[name, Math.round((clamp(pixel[i]!, 0, shape[axis]! - 1e-6) - 0.5 - offset) / step)]];
  });
  return Object.fromEntries(entries);
}

/** Turns to another plane, or to all three, through the middle of what is on screen. */
export function choosePlane(session: Session, choice: Plane | "three"): void {
  const [state, lead] = [session.state.getState(), leadOf(session.layers)];
  if (!lead) return;
  const request = requestOf(state, lead);
  const { center, scale } = state.camera;
  const placed = state.threePlanes ? undefined : imageNear(lead, request, center, scale);
  // The middle of a plate is a gap between wells, and a field's edge shows nothing.
  const through = placed && !containsPoint(placed.rect, center) ? centerOf(placed.rect) : center;
  session.update({
    plane: choice === "three" ? "xy" : choice,
    threePlanes: choice === "three",
    position:
      placed && indicesAt(placed, { plane: { ...request.plane, grid: gridFor(lead, session.layers) } }, through),
  });
}

/** Moves the crosshair to a point of a pane's world. A point in another field takes the side planes there. */
export function moveCrosshair(session: Session, pane: Pane, point: Point): void {
  const [state, lead] = [session.state.getState(), leadOf(session.layers)];
  if (!lead || !pane.anchor) return;
  const elsewhere = !pane.side && !containsPoint(pane.anchor.rect, point);
  const placed = (elsewhere && imageNear(lead, requestOf(state, lead), point, state.camera.scale)) || pane.anchor;
  const moved = placed.pyramid !== pane.anchor.pyramid;
  session.update({
    position: indicesAt(placed, pane, point),
    ...(moved && { camera: { ...state.camera, center: point } }),
  });
}

/** The crosshair leaves the pixel that it points at uncovered. */
const GAP = 7;

export function crosshairDrawing({ pane: { anchor, camera, plane }, size }: PaneView): Drawing | undefined {
  if (!anchor) return undefined;
  const [x, y] = toScreen(camera, size, crosshairIn(anchor, plane));
  const path = `M0 ${y}H${x - GAP}M${x + GAP} ${y}H${size[0]}M${x} 0V${y - GAP}M${x} ${y + GAP}V${size[1]}`;
  const text = [plane.horizontal, plane.vertical].sort().join("");
  return {
    name: "crosshair",
    shapes: [{ path, stroke: "rgb(255 255 255 / 55%)" }, paneFrame(size), { text, at: [8, 16] }],
  };
}
