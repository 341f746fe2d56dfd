// A screen's layout changes when its list grows, or when another entry is the first that can be read. World coordinates
// alone would then lead to another plate, so the state also says which entry they were taken at.
import { type Problem, warning } from "../../base/problem";
import type { Camera } from "../../model/camera";
import { distanceTo, grow, mapPoint, rectAt, type WorldRect, widthOf } from "../../model/geometry";
import { fitInCell } from "../../model/screen-layout";
import type { EntryRegion } from "../scene/region";
import type { CameraAnchor, ViewPatch } from "../state/view-state";

/** The entries that touch an area, or all of them. */
type EntriesIn = (area?: WorldRect) => EntryRegion[];

const REACH_PIXELS = 200;

const rectOf = ({ rect: [x0, y0, x1, y1] }: CameraAnchor): WorldRect => ({ x0, y0, x1, y1 });

/** Undefined where the camera is far from every entry. */
function anchorOf({ center, scale }: Camera, entriesIn: EntriesIn): CameraAnchor | undefined {
  const near = entriesIn(grow(rectAt(center, [0, 0]), REACH_PIXELS * scale));
  const [nearest] = near.sort((a, b) => distanceTo(a.rect, center) - distanceTo(b.rect, center));
  // Compared wells keep their order, and a plate may have several of them.
  const entry = nearest && !nearest.isStep ? entriesIn()[0] : nearest;
  if (!entry) return undefined;
  const { x0, y0, x1, y1 } = entry.filledRect;
  return { entry: entry.path, rect: [x0, y0, x1, y1] };
}

/** The camera that shows the same place of the anchor's entry now: `camera` itself if it has not moved. */
function followAnchor(camera: Camera, anchor: CameraAnchor, entriesIn: EntriesIn): Camera | "gone" {
  const then = rectOf(anchor);
  const isIt = ({ path }: EntryRegion) => path === anchor.entry;
  const there = entriesIn(then).find(isIt);
  const entry = there?.isStep ? there : entriesIn().find(isIt);
  if (!entry) return "gone";
  // What fills a cell has the same shape in any cell, so the entry need not be open.
  const moved = fitInCell(then, entry.rect);
  const isStill = moved.sx === 1 && Math.hypot(moved.tx, moved.ty) <= 1e-9 * widthOf(then);
  return isStill ? camera : { center: mapPoint(moved, camera.center), scale: camera.scale * moved.sx };
}

/** The edits with their camera moved to where its entry is now, and anchored there. The same object if nothing changes. */
export function anchored<Edits extends ViewPatch>(
  edits: Edits,
  camera: Camera,
  entriesIn: EntriesIn,
  worldKeys: string[],
): { edits: Edits; problem?: Problem } {
  const without = (keys: string[]) =>
    Object.fromEntries(Object.entries(edits).filter(([key]) => !keys.includes(key))) as Edits;
  const before = edits.cameraAnchor as CameraAnchor | undefined;
  if (!edits.camera) return { edits: before ? without(["cameraAnchor"]) : edits };
  const now = before ? followAnchor(camera, before, entriesIn) : camera;
  if (now === "gone") {
    const message = `The view was of "${before!.entry}", which the screen no longer has, so all of it is shown.`;
    return { edits: without(worldKeys), problem: warning("path_not_found", before!.entry, message) };
  }
  const cameraAnchor = anchorOf(now, entriesIn);
  if (now === camera && JSON.stringify(cameraAnchor) === JSON.stringify(before)) return { edits };
  // Whatever else was in the old world's coordinates would lie on another plate.
  const rest = now === camera ? without(["cameraAnchor"]) : { ...without(worldKeys), camera: now };
  return { edits: { ...rest, ...(cameraAnchor && { cameraAnchor }) } };
}
