import type { ViewerCore } from "../../engine/core";
import type { Frame } from "../../engine/render/frame";
import { renderOffScreen } from "../../engine/stage/off-screen";
import { drawingsOf, rectPath, type Shape, TEXT_EDGE_PIXELS } from "../../engine/stage/overlay";
import { type Layout, sizeOf } from "../../engine/stage/panes";
import { scaleBarOf } from "../../engine/stage/scale-bar";
import type { Size } from "../../model/camera";
import { toHex } from "../../model/color";
import { type Point, rectAt } from "../../model/geometry";

export interface SnapshotOptions {
  /** Pixels of the picture to a CSS pixel; the screen's by default. Finer levels load as needed. */
  pixelRatio?: number;
  scaleBar?: boolean;
  /** The names of the drawn channels, with their colours. */
  legend?: boolean;
  /** The ruler, outlines of regions, crosshairs and the names of panes. */
  marks?: boolean;
}

type Context = OffscreenCanvasRenderingContext2D;

const MARGIN = 14;
const LINE = 18;
const SWATCH = 24;
const fontOf = (size = 13) => `600 ${size}px system-ui, sans-serif`;
const box = (at: Point, size: Size, fill: string): Shape => ({ path: rectPath(rectAt(at, size)), fill });
const backing = ([x, y]: Point, [width, height]: Size) =>
  box([x - 6, y - 5], [width + 12, height + 10], "rgb(0 0 0 / 65%)");

export async function snapshot(core: ViewerCore, options: SnapshotOptions): Promise<Blob> {
  const { session, stage } = core;
  const { pixelRatio = stage.layout.pixelRatio } = options;
  if (!(pixelRatio > 0 && Number.isFinite(pixelRatio)))
    throw new RangeError(`pixelRatio must be a positive number, not ${pixelRatio}.`);
  await core.idle();
  // Asking starts the loading of outlines that no panel has shown yet.
  if (options.marks) for (const pane of stage.layout.panes) drawingsOf(core.parts, stage.layout, pane);
  const { image, layout, frame } = await renderOffScreen(core, session.state.getState(), session.size, pixelRatio);
  const canvas = new OffscreenCanvas(image.width, image.height);
  const context = canvas.getContext("2d")!;
  context.putImageData(image, 0, 0);
  context.scale(pixelRatio, pixelRatio);
  context.font = fontOf();
  const widthOf = (text: string) => context.measureText(text).width;
  for (const pane of options.marks ? layout.panes : []) {
    context.save();
    context.clip(new Path2D(rectPath(pane.rect)));
    context.translate(pane.rect.x0, pane.rect.y0);
    for (const { shapes } of drawingsOf(core.parts, layout, pane)) paint(context, shapes);
    context.restore();
  }
  if (options.scaleBar) paint(context, scaleBarShapes(core, layout, widthOf));
  if (options.legend) paint(context, legendShapes(layout, frame, widthOf));
  return canvas.convertToBlob({ type: "image/png" });
}

function paint(context: Context, shapes: Shape[]): void {
  for (const shape of shapes) {
    context.save();
    if ("path" in shape) {
      const { path, fill = "transparent", stroke = "transparent", width = 1 } = shape;
      Object.assign(context, { fillStyle: fill, strokeStyle: stroke, lineWidth: width });
      context.fill(new Path2D(path));
      context.stroke(new Path2D(path));
    } else {
      const { text, at, size, color = "#fff", align = "start" } = shape;
      Object.assign(context, { font: fontOf(size), textAlign: align, fillStyle: color });
      Object.assign(context, { strokeStyle: "#000", lineWidth: TEXT_EDGE_PIXELS, lineJoin: "round" });
      context.strokeText(text, ...at);
      context.fillText(text, ...at);
    }
    context.restore();
  }
}

function scaleBarShapes({ session }: ViewerCore, { panes, state }: Layout, widthOf: (text: string) => number): Shape[] {
  const [width, height] = sizeOf(panes[0]!.rect);
  const bar = scaleBarOf(session, state.camera, width);
  if (!bar) return [];
  const { pixels, label } = bar;
  const span = Math.max(pixels, widthOf(label));
  const middle = width - MARGIN - span / 2;
  const top = height - MARGIN - LINE - 4;
  return [
    backing([middle - span / 2, top], [span, LINE + 4]),
    box([middle - pixels / 2, top + LINE], [pixels, 4], "#fff"),
    { text: label, at: [middle, top + 12], align: "center" },
  ];
}

function legendShapes({ views, state, size }: Layout, { images }: Frame, widthOf: (text: string) => number): Shape[] {
  const entries = images.flatMap(({ styles }, i) => {
    const { layer } = views[i]!;
    if (views.findIndex((view) => view.layer === layer) !== i) return [];
    return [...styles].map(([channel, style]) => ({ style, label: state.layers[layer]!.channels[channel]!.label }));
  });
  if (entries.length === 0) return [];
  const columnWidth = SWATCH + 14 + Math.max(...entries.map(({ label }) => widthOf(label)));
  const rows = Math.min(entries.length, Math.max(1, Math.floor((size[1] - 2 * MARGIN) / LINE)));
  const shapes = entries.flatMap(({ style: { table, color }, label }, i): Shape[] => {
    const x = MARGIN + Math.floor(i / rows) * columnWidth;
    const y = MARGIN + (i % rows) * LINE;
    const swatch = Array.from({ length: SWATCH }, (_, step) => {
      const level = Math.round((step * 255) / (SWATCH - 1));
      return box(
        [x + step, y + 4],
        [1.5, LINE - 8],
        table ? `#${toHex(table.subarray(level * 3, level * 3 + 3))}` : color,
      );
    });
    return [...swatch, { text: label, at: [x + SWATCH + 6, y + 13] }];
  });
  return [backing([MARGIN, MARGIN], [columnWidth * Math.ceil(entries.length / rows) - 8, rows * LINE]), ...shapes];
}
