import type { PlacedQuads } from "../../engine/render/frame";
import { QuadLayer, type Quads } from "../../engine/render/quad-layer";
import { pitchOf } from "../../model/plate-layout";
import fragment from "./heat-map.frag.glsl?raw";
import { CELLS_ACROSS } from "./heat-map-quads";

/** The heat map is whole until a well takes this share of the view's shorter side, and gone from that. */
export const FADE = { from: 0.4, to: 0.8 };
const RIM_PIXELS = 4;
const DEFINES = [`CELLS_ACROSS ${CELLS_ACROSS}`, `WELL_SHARE ${1 / pitchOf(1)}`];

interface HeatProps extends PlacedQuads<Quads> {
  cells: Uint32Array;
  opacity: number;
  rims: boolean;
  /** The shorter side of the view, in CSS pixels. */
  viewSide: number;
}

/** One flat colour over each well. */
export class HeatMapLayer extends QuadLayer<HeatProps> {
  static override layerName = "HeatMapLayer";

  override draw(): void {
    const { list, cells, opacity, rims, viewSide } = this.props;
    const { programs, pixelRatio } = this.resources;
    const texture = this.resources.texture(cells, () => ({
      format: "rgba8unorm",
      width: CELLS_ACROSS,
      height: cells.length / CELLS_ACROSS,
      data: new Uint8Array(cells.buffer),
    }))!;
    const all = { first: 0, count: list.quads.length / list.floatsPerQuad };
    const fade = [FADE.from, FADE.to].map((share) => share * viewSide * pixelRatio);
    const uniforms = { depth: 0, opacity, fade, rim: rims ? RIM_PIXELS * pixelRatio : 0 };
    this.quadDrawer()(programs.over("heat map", fragment, false, DEFINES), all, uniforms, { cells: texture });
  }
}
