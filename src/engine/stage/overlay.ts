// What is drawn over a pane as lines and words. The panels draw it as SVG, and an export onto its picture.
import type { Size } from "../../model/camera";
import { heightOf, type Point, type ScreenRect, widthOf } from "../../model/geometry";
import type { FeatureParts } from "../feature";
import { type Layout, type Pane, sizeOf } from "./panes";

/** In CSS pixels of the pane. Text has a dark edge, so that it shows on any picture. */
export type Shape = { name?: string } & (
  | { path: string; stroke?: string; width?: number; fill?: string }
  | { text: string; at: Point; size?: number; color?: string; align?: "start" | "center" | "end" }
);

export interface Drawing {
  name: string;
  /** For screen readers. */
  label?: string;
  shapes: Shape[];
}

export interface PaneView {
  layout: Layout;
  pane: Pane;
  size: Size;
}

export const TEXT_EDGE_PIXELS = 4;
export const MARK_COLOR = "#ffd54a";

export const rectPath = (rect: ScreenRect) =>
  `M${rect.x0} ${rect.y0}h${widthOf(rect)}v${heightOf(rect)}h${-widthOf(rect)}z`;

export const paneFrame = ([x1, y1]: Size): Shape => ({ path: rectPath({ x0: 0, y0: 0, x1, y1 }), stroke: "#39414d" });

export function drawingsOf(parts: FeatureParts[], layout: Layout, pane: Pane): Drawing[] {
  return parts.flatMap((own) => own.overlay?.({ layout, pane, size: sizeOf(pane.rect) }) ?? []);
}
