import { Layer } from "@deck.gl/core";
import type { Texture } from "@luma.gl/core";
import type { DrawList } from "../tiles/draw-list";
import type { DrawResources } from "./draw-resources";
import type { PlacedQuads } from "./frame";
import type { Program, Uniforms } from "./program";
import { TABLE_WIDTH } from "./programs";

/** At round zooms pixel centres fall exactly on texel borders. This settles every such tie as `pick` does. */
const TIE_BREAK_PIXELS = 1 / 256;

export type Quads = Pick<DrawList, "origin" | "quads" | "floatsPerQuad">;

/**
 * A deck.gl layer of quads in one pane. They are float32 offsets from an origin that moves with the view, and the
 * viewport places that origin in float64, so the last well of a plate is as steady as the first.
 */
export abstract class QuadLayer<Props extends PlacedQuads<Quads> = PlacedQuads<Quads>> extends Layer<Props> {
  static override layerName = "QuadLayer";

  initializeState(): void {}

  protected get resources(): DrawResources {
    return this.context.userData;
  }

  /** The quads are read from a texture, which software rasterisers draw several times faster than instances. */
  protected override _getAttributeManager() {
    return null;
  }

  /** Gives a function that draws a range of the quads. */
  protected quadDrawer() {
    const { list, unitFactor } = this.props as Props;
    const { viewport } = this.context;
    const { pixelRatio } = this.resources;
    const zoom = list.origin.scale * unitFactor * viewport.scale * pixelRatio;
    const origin = viewport.project(list.origin.center.map((at) => at * unitFactor));
    const placement = {
      texelsPerQuad: list.floatsPerQuad / 4,
      toPixels: [zoom, zoom, ...origin.map((at) => at * pixelRatio - TIE_BREAK_PIXELS)],
      paneSize: [Math.round(viewport.width * pixelRatio), Math.round(viewport.height * pixelRatio)],
    };
    const quads = this.resources.texture(list, () => {
      const height = Math.ceil(list.quads.length / 4 / TABLE_WIDTH);
      const data = new Float32Array(TABLE_WIDTH * height * 4);
      data.set(list.quads);
      return { format: "rgba32float", width: TABLE_WIDTH, height, data };
    })!;
    type Range = { first: number; count: number };
    return (program: Program, { first, count }: Range, uniforms: Uniforms, textures: Record<string, Texture> = {}) =>
      program.draw({ quads, ...textures }, { ...placement, ...uniforms }, first * 6, count * 6);
  }
}
