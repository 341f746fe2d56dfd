import type { Texture } from "@luma.gl/core";
import type { Run } from "../tiles/draw-list";
import { channelUniforms, needsCurves } from "./channel-uniforms";
import type { Frame, ImageDraw, PlacedQuads } from "./frame";
import { QuadLayer } from "./quad-layer";

const NO_TABLE = new Uint8Array(768);

/** An image's channels: one draw for each, however many tiles there are. `purpose` draws a mask of them instead. */
class TileLayer extends QuadLayer<ImageDraw & { purpose?: "cover" | "saturation" }> {
  static override layerName = "TileLayer";

  override draw(): void {
    const { list, styles, purpose, opacity } = this.props;
    const { resources } = this;
    const drawQuads = this.quadDrawer();
    const runsOf = new Map<number, Run[]>();
    for (const run of list.runs) if (!runsOf.get(run.channel)?.push(run)) runsOf.set(run.channel, [run]);
    // A layer covers a pixel once, however many channels it has there.
    const coverDepth = purpose === "cover" ? resources.nextDepth() : undefined;
    for (const [channel, style] of styles) {
      const depth = coverDepth ?? resources.nextDepth();
      const mode = purpose ?? (needsCurves(style) ? "curves" : "plain");
      // A channel with several views is drawn once for each.
      for (const run of runsOf.get(style.shows ?? channel) ?? []) {
        const atlas = resources.atlas.texture(run.dtype);
        if (!atlas) continue;
        drawQuads(
          resources.programs.tile(run.dtype, mode, list.smooth && !purpose, run.holes),
          run,
          {
            depth,
            ...channelUniforms(purpose === "cover" ? { ...style, color: "#ffffff" } : style, run.dtype, opacity),
          },
          { atlas, ...(mode === "curves" && { lut: this.#lut(style.table ?? NO_TABLE) }) },
        );
      }
    }
  }

  #lut(table: Uint8Array): Texture {
    return this.resources.texture(table, () => {
      const data = Uint8Array.from({ length: 1024 }, (_, i) => (i % 4 === 3 ? 255 : table[(i >> 2) * 3 + (i % 4)]!));
      return { format: "rgba8unorm", width: 256, height: 1, data };
    })!;
  }
}

/** Hatching over what could not be read. */
class FailureLayer extends QuadLayer<PlacedQuads> {
  static override layerName = "FailureLayer";

  override draw(): void {
    const { programs, pixelRatio } = this.resources;
    this.quadDrawer()(programs.mark(), this.props.list.marks, { depth: 0, pixelRatio });
  }
}

/** All layers of a frame, bottom to top. */
export function layersOf({ images, layers, failures }: Frame) {
  const drawn = images.filter(({ list }) => list.runs.length > 0);
  const tiles = (image: ImageDraw, i: number, purpose?: "cover" | "saturation") =>
    new TileLayer({ ...image, id: `zarrscope-${purpose ?? "tiles"}-${i}`, purpose });
  return [
    drawn.map((image, i) => [image.covers && tiles(image, i, "cover"), tiles(image, i)]),
    drawn.map((image, i) => image.markSaturated && tiles(image, i, "saturation")),
    layers,
    failures.map(
      ({ list, pane, unitFactor }, i) => new FailureLayer({ id: `zarrscope-failures-${i}`, list, pane, unitFactor }),
    ),
  ];
}
