import { ProblemError } from "../../base/problem";
import type { ViewerCore } from "../../engine/core";
import type { Frame } from "../../engine/render/frame";
import { lengthUnit } from "../../engine/stage/length-unit";
import { layerViews, mainRect, sizeOf } from "../../engine/stage/panes";
import type { ViewState } from "../../engine/state/view-state";
import { buildDrawList } from "../../engine/tiles/draw-list";
import type { Size } from "../../model/camera";
import { toHex } from "../../model/color";
import { scaleBar } from "../../model/units";

export interface SnapshotOptions {
  /** Pixels of the picture to a CSS pixel; the screen's by default. Finer levels load as needed. */
  pixelRatio?: number;
  scaleBar?: boolean;
  /** The names of the drawn channels, with their colours. */
  legend?: boolean;
}

/** About 270 MB while it is being made. */
const MOST_PIXELS = 8192 ** 2;
const MARGIN = 14;
const LINE = 18;

export async function snapshot(core: ViewerCore, options: SnapshotOptions): Promise<Blob> {
  const { session, stage } = core;
  const { pixelRatio = stage.pixelRatio } = options;
  if (!(pixelRatio > 0 && Number.isFinite(pixelRatio)))
    throw new RangeError(`pixelRatio must be a positive number, not ${pixelRatio}.`);
  await core.idle();
  const { size } = session;
  const [width, height] = size.map((side) => Math.round(side * pixelRatio)) as Size;
  const largest = stage.surface.renderer?.largestSide ?? 0;
  const refuse = (why: string) => new ProblemError("snapshot_failed", "", `No picture can be made: ${why}.`);
  if (largest === 0) throw refuse("the viewer cannot draw");
  if (width < 1 || height < 1) throw refuse("the viewer has no size on the page");
  if (Math.max(width, height) > largest || width * height > MOST_PIXELS) {
    throw refuse(
      `${width} × ${height} pixels is too large; the limit here is ${largest} a side and ${Math.round(MOST_PIXELS / 1e6)} megapixels`,
    );
  }

  const state = session.state.getState();
  const { views } = layerViews(state, session.layers, size, pixelRatio);
  if (pixelRatio > stage.pixelRatio) for (const { view } of views) view.fullDetail = true;
  const canvas = new OffscreenCanvas(width, height);
  const context = canvas.getContext("2d")!;
  const frame = await stage.withViews(
    views.map(({ view }) => view),
    async () => {
      const { store, plan } = session.loader;
      const lists = views.map(({ view }) => buildDrawList(view, store, plan.detail, state.interpolation === "smooth"));
      const whole = stage.frameOf(views, lists, size, pixelRatio, state);
      if (!stage.surface.renderer) throw refuse("the viewer cannot draw");
      const image = stage.surface.renderer.read(whole);
      if (!image) throw refuse(`the graphics device has no memory for ${width} × ${height} pixels`);
      context.putImageData(image, 0, 0);
      return whole;
    },
  );

  context.scale(pixelRatio, pixelRatio);
  Object.assign(context, { font: "600 13px system-ui, sans-serif", textBaseline: "middle" });
  if (options.scaleBar) drawScaleBar(context, core, state, sizeOf(mainRect(state, size)));
  if (options.legend)
    drawLegend(
      context,
      frame,
      views.map(({ layer }) => layer),
      state,
      size,
    );
  return canvas.convertToBlob({ type: "image/png" });
}

function backing(
  context: OffscreenCanvasRenderingContext2D,
  x: number,
  y: number,
  width: number,
  height: number,
): void {
  context.fillStyle = "rgb(0 0 0 / 65%)";
  context.fillRect(x - 6, y - 5, width + 12, height + 10);
  context.fillStyle = "#ffffff";
}

function drawScaleBar(
  context: OffscreenCanvasRenderingContext2D,
  { session, navigation }: ViewerCore,
  { camera }: ViewState,
  [width, height]: Size,
): void {
  const unit = lengthUnit(session);
  const { pixels, label } = scaleBar(
    camera.scale / navigation.spotAt(camera.center).factor,
    unit,
    Math.min(160, width / 3),
  );
  const span = Math.max(pixels, context.measureText(label).width);
  const [left, top] = [width - MARGIN - span, height - MARGIN - LINE - 4];
  backing(context, left, top, span, LINE + 4);
  context.fillRect(left + (span - pixels) / 2, top + LINE, pixels, 4);
  context.fillText(label, left + (span - context.measureText(label).width) / 2, top + LINE / 2 - 1);
}

function drawLegend(
  context: OffscreenCanvasRenderingContext2D,
  frame: Frame,
  layers: number[],
  state: ViewState,
  [, height]: Size,
): void {
  const entries = frame.batches.flatMap(({ styles }, i) =>
    layers.indexOf(layers[i]!) === i
      ? [...styles].map(([channel, style]) => ({ style, label: state.layers[layers[i]!]!.channels[channel]!.label }))
      : [],
  );
  if (entries.length === 0) return;
  const swatch = 24;
  const columnWidth = swatch + 14 + Math.max(...entries.map(({ label }) => context.measureText(label).width));
  const rows = Math.min(entries.length, Math.max(1, Math.floor((height - 2 * MARGIN) / LINE)));
  backing(context, MARGIN, MARGIN, columnWidth * Math.ceil(entries.length / rows) - 8, rows * LINE);
  entries.forEach(({ style: { table, color }, label }, i) => {
    const [x, y] = [MARGIN + Math.floor(i / rows) * columnWidth, MARGIN + (i % rows) * LINE];
    for (let step = 0; step < swatch; step++) {
      const level = Math.round((step * 255) / (swatch - 1));
      context.fillStyle = table ? `#${toHex(table.subarray(level * 3, level * 3 + 3))}` : color;
      context.fillRect(x + step, y + 4, 1.5, LINE - 8);
    }
    context.fillStyle = "#ffffff";
    context.fillText(label, x + swatch + 6, y + LINE / 2);
  });
}
