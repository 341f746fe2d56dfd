import type { FeatureParts } from "../feature";
import type { Frame, ImageDraw } from "../render/frame";
import type { Session } from "../session/session";
import type { DrawList } from "../tiles/draw-list";
import type { Palette } from "./palette";
import type { LayerView, Layout } from "./panes";

/** A layout with the quads of each view. */
export interface DrawnLayout extends Layout {
  views: (LayerView & { list: DrawList })[];
}

/** All that the renderer needs to draw a layout, on screen or off it. */
export function frameOf(layout: DrawnLayout, session: Session, palette: Palette, parts: FeatureParts[]): Frame {
  const { state, panes, size, pixelRatio } = layout;
  const images = layout.views.flatMap(({ pane, layer, openLayer, unitFactor, list, addedAs }): ImageDraw | [] => {
    if (addedAs) return [];
    const settings = state.layers[layer]!;
    const waiting = (channel: number) =>
      openLayer.picture?.waiting.has(channel) === true && !session.layerEdits[layer]?.channels?.[channel]?.window;
    const { opacity, markSaturated, blending } = settings;
    const styles = palette.styles(settings, waiting);
    return { pane, unitFactor, list, styles, opacity, markSaturated, covers: blending === "cover" };
  });
  return {
    width: Math.max(1, Math.round(size[0] * pixelRatio)),
    height: Math.max(1, Math.round(size[1] * pixelRatio)),
    pixelRatio,
    panes,
    images,
    failures: layout.views.filter(({ list }) => list.marks.count > 0),
    layers: parts.flatMap((own) => own.layers?.(layout) ?? []),
  };
}
