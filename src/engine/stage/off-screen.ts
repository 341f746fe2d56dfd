import { ProblemError } from "../../base/problem";
import type { Size } from "../../model/camera";
import type { ViewerCore } from "../core";
import type { Frame } from "../render/frame";
import type { ViewState } from "../state/view-state";
import { buildDrawList } from "../tiles/draw-list";
import { frameOf } from "./frame-of";
import { type Layout, layoutOf } from "./panes";

/** About 270 MB while it is being made. */
const MOST_PIXELS = 8192 ** 2;
const MOST_ROUNDS = 8;

const refuse = (why: string) => new ProblemError("snapshot_failed", "", `No picture can be made: ${why}.`);

/**
 * Draws any state of the open layers at any size, and leaves the screen as it is. Its tiles load with the screen's,
 * through the one queue and within the one memory budget.
 */
export async function renderOffScreen(
  core: ViewerCore,
  state: ViewState,
  size: Size,
  pixelRatio: number,
): Promise<{ image: ImageData; layout: Layout; frame: Frame }> {
  const { session, stage } = core;
  const [width, height] = size.map((side) => Math.round(side * pixelRatio)) as Size;
  const largest = stage.surface.renderer?.largestSide;
  if (!largest) throw refuse("the viewer cannot draw");
  if (width < 1 || height < 1) throw refuse("the viewer has no size on the page");
  if (Math.max(width, height) > largest || width * height > MOST_PIXELS) {
    throw refuse(
      `${width} × ${height} pixels is too large; the limit here is ${largest} a side and ${Math.round(MOST_PIXELS / 1e6)} megapixels`,
    );
  }

  await core.loadWanted(state);
  const layout = layoutOf(state, session.layers, size, pixelRatio);
  if (pixelRatio > stage.layout.pixelRatio) for (const { view } of layout.views) view.fullDetail = true;
  const release = stage.alsoLoad(layout);
  try {
    const frame = await completeFrame(core, layout);
    if (!stage.surface.renderer) throw refuse("the viewer cannot draw");
    const image = stage.surface.renderer.read(frame);
    if (!image) throw refuse(`the graphics device has no memory for ${width} × ${height} pixels`);
    return { image, layout, frame };
  } finally {
    release();
  }
}

/** Making a frame is what asks for colour tables and columns, so it is made again until that starts no load. */
async function completeFrame(core: ViewerCore, layout: Layout): Promise<Frame> {
  const { session, stage } = core;
  const smooth = layout.state.interpolation === "smooth";
  for (let round = 0; round < MOST_ROUNDS; round++) {
    await stage.idle();
    const { store, plan } = session.loader;
    const views = layout.views.map((own) => ({ ...own, list: buildDrawList(own.view, store, plan.detail, smooth) }));
    const frame = frameOf({ ...layout, views }, session, stage.palette, core.parts);
    if (!stage.palette.busy && !session.layers.some(({ features }) => features.busy)) return frame;
  }
  throw refuse("what it shows keeps changing");
}
