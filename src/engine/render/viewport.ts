import { OrthographicViewport } from "@deck.gl/core";
import type { Point } from "../../model/geometry";
import type { FramePane } from "./frame";

/** deck.gl multiplies a viewport by the pixel ratio, and WebGL cuts that down to whole pixels. This survives both. */
const NUDGE_PIXELS = 1e-6;
/** deck.gl scales z with the zoom. A host's points must not vanish for having one. */
const DEPTH = 1e12;

/** A pane as deck.gl's camera. Its edges are on device pixels, and the world stays where the pane's camera has it. */
export class PaneViewport extends OrthographicViewport {
  constructor(
    readonly pane: FramePane,
    id: number,
    private readonly pixelRatio: number,
  ) {
    const { rect, camera } = pane;
    const x0 = Math.round(rect.x0 * pixelRatio);
    const y0 = Math.round(rect.y0 * pixelRatio);
    const width = Math.round(rect.x1 * pixelRatio) - x0;
    const height = Math.round(rect.y1 * pixelRatio) - y0;
    const shiftX = (x0 + width / 2) / pixelRatio - (rect.x0 + rect.x1) / 2;
    const shiftY = (y0 + height / 2) / pixelRatio - (rect.y0 + rect.y1) / 2;
    super({
      id: `pane-${id}`,
      x: (x0 + NUDGE_PIXELS) / pixelRatio,
      y: (y0 - 2 * NUDGE_PIXELS) / pixelRatio,
      width: (width + NUDGE_PIXELS) / pixelRatio,
      height: (height + NUDGE_PIXELS) / pixelRatio,
      target: [camera.center[0] + shiftX * camera.scale, camera.center[1] + shiftY * camera.scale, 0],
      zoom: -Math.log2(camera.scale),
      near: -DEPTH,
      far: DEPTH,
    });
  }

  /** The same, moved so that a target of one pixel holds what is at a point of the canvas. */
  startingAt([x, y]: Point): PaneViewport {
    const { pixelRatio } = this;
    // Its corner is then negative, where WebGL cuts towards zero from the other side.
    return Object.assign(Object.create(this), {
      x: this.x - (Math.floor(x * pixelRatio) + 2 * NUDGE_PIXELS) / pixelRatio,
      y: this.y - (Math.floor(y * pixelRatio) - 2 * NUDGE_PIXELS) / pixelRatio,
    });
  }
}
