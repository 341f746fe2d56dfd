import type { PlacedQuads } from "../../engine/render/frame";
import { QuadLayer, type Quads } from "../../engine/render/quad-layer";
import fragment from "./heat-map.frag.glsl?raw";

/** One flat colour over each well. */
export class HeatMapLayer extends QuadLayer<PlacedQuads<Quads> & { opacity: number }> {
  static override layerName = "HeatMapLayer";

  override draw(): void {
    const { list, opacity } = this.props;
    const all = { first: 0, count: list.quads.length / list.floatsPerQuad };
    this.quadDrawer()(this.resources.programs.over("heat map", fragment, false), all, { depth: 0, opacity });
  }
}
