import type { Session } from "../../engine/session/session";
import { type Drawing, MARK_COLOR, type PaneView } from "../../engine/stage/overlay";
import { trueScaleAt } from "../../engine/stage/scale-bar";
import { toScreen } from "../../model/camera";
import { clamp, type Point } from "../../model/geometry";
import { formatLength } from "../../model/units";

const ring = ([x, y]: Point) => `M${x - 3} ${y}a3 3 0 1 0 6 0a3 3 0 1 0 -6 0`;

function lengthBetween(session: Session, from: Point, to: Point): string {
  const wellAt = (point: Point) => session.regionsAt(point).find(({ kind }) => kind === "well")?.path;
  const entryAt = (point: Point) => session.regionsAt(point)[0]?.path;
  const scale = trueScaleAt(session, from);
  // Wells are drawn closer together than they are, and each entry of a screen has a scale of its own.
  if (wellAt(from) !== wellAt(to)) return "Measure within one well";
  if (!scale || (session.screen && entryAt(from) !== entryAt(to))) return "Measure within one image";
  return formatLength(Math.hypot(to[0] - from[0], to[1] - from[1]) / scale.magnification, scale.unit);
}

export function rulerDrawing(session: Session, { layout, pane, size }: PaneView): Drawing | undefined {
  if (pane.side || !layout.state.ruler) return undefined;
  const { from, to } = layout.state.ruler;
  const a = toScreen(pane.camera, size, from);
  const b = toScreen(pane.camera, size, to);
  const text = lengthBetween(session, from, to);
  const at: Point = [clamp((a[0] + b[0]) / 2, 60, size[0] - 60), clamp((a[1] + b[1]) / 2 - 12, 20, size[1] - 10)];
  return {
    name: "ruler",
    shapes: [
      { path: `M${a}L${b}`, stroke: "#000", width: 4 },
      { path: `M${a}L${b}${ring(a)}${ring(b)}`, stroke: MARK_COLOR, width: 2 },
      { name: "ruler-length", text, at, size: 14, align: "center" },
    ],
  };
}
