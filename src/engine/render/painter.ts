import type { Device, Texture } from "@luma.gl/core";
import { LabelPainter } from "../../features/labels/label-painter";
import type { DrawList, Run } from "../tiles/draw-list";
import type { Atlas } from "./atlas";
import { channelUniforms, needsCurves } from "./channel-uniforms";
import type { Batch, Frame } from "./frame";
import { type Programs, TABLE_WIDTH, type TileMode } from "./programs";

/** At round zooms pixel centres fall exactly on texel borders. This settles every such tie as `pick` does. */
const TIE_BREAK_PIXELS = 1 / 256;
const NEAREST = { minFilter: "nearest", magFilter: "nearest" } as const;
const NO_TABLE = new Uint8Array(768);

/** Issues the draws of a frame: one for each channel, however many tiles there are. */
export class Painter {
  readonly #labels: LabelPainter;
  readonly #quadTables = new Map<DrawList, Texture>();
  readonly #luts = new Map<Uint8Array, Texture>();

  constructor(
    private readonly device: Device,
    private readonly gl: WebGL2RenderingContext,
    private readonly atlas: Atlas,
    private readonly programs: Programs,
    onRefused: () => void,
  ) {
    this.#labels = new LabelPainter(device, gl, atlas, programs, onRefused);
  }

  destroy(): void {
    for (const texture of [...this.#quadTables.values(), ...this.#luts.values()]) texture.destroy();
    this.#labels.destroy();
  }

  /** Frees the textures that `frame` does not use. */
  keepOnly({ batches }: Frame): void {
    const used = new Set<unknown>([NO_TABLE]);
    for (const { list, styles } of batches)
      for (const item of [list, ...[...styles.values()].map(({ table }) => table)]) used.add(item);
    for (const textures of [this.#quadTables, this.#luts] as Map<unknown, Texture>[]) {
      for (const [owner, texture] of textures) {
        if (used.has(owner)) continue;
        texture.destroy();
        textures.delete(owner);
      }
    }
  }

  /** Into the render pass that is open. */
  paint(frame: Frame): void {
    const depthStep = 1.9 / (3 * frame.batches.reduce((sum, { styles }) => sum + styles.size, 1));
    let depth = 0.95;
    const channels = (batch: Batch, special?: "saturation" | "cover") => {
      const placement = this.#enter(frame, batch);
      let previous = -1;
      const runsOf = new Map<number, Run[]>();
      for (const run of batch.list.runs) if (!runsOf.get(run.channel)?.push(run)) runsOf.set(run.channel, [run]);
      // A channel with several views is drawn once for each.
      const draws = [...batch.styles].flatMap(([channel, style]) =>
        (runsOf.get(style.shows ?? channel) ?? []).map((run) => ({ ...run, channel, style })),
      );
      for (const { channel, style, dtype, holes, first, count } of draws) {
        const atlas = this.atlas.texture(dtype);
        if (!atlas) continue;
        // A layer covers a pixel once, however many channels it has there.
        if (previous < 0 || (channel !== previous && special !== "cover")) depth -= depthStep;
        previous = channel;
        const mode: TileMode = special ?? (needsCurves(style) ? "curves" : "plain");
        const program = this.programs.tile(dtype, mode, batch.list.smooth && !special, holes);
        const bindings = {
          quads: this.#quadTable(batch.list),
          atlas,
          ...(mode === "curves" && { lut: this.#lut(style.table ?? NO_TABLE) }),
        };
        const uniforms = {
          ...placement,
          depth,
          ...channelUniforms(special === "cover" ? { ...style, color: "#ffffff" } : style, dtype, batch.opacity),
        };
        program.draw(bindings, uniforms, first * 6, count * 6);
      }
    };
    for (const batch of frame.batches) {
      if (batch.covers) channels(batch, "cover");
      channels(batch);
    }
    for (const batch of frame.batches) if (batch.markSaturated) channels(batch, "saturation");
    this.#labels.paint(frame, (batch) => ({
      placement: this.#enter(frame, batch),
      quads: this.#quadTable(batch.list),
    }));
    for (const batch of frame.batches) {
      const { first, count } = batch.list.marks;
      if (count === 0) continue;
      const uniforms = { ...this.#enter(frame, batch), depth: 0, pixelRatio: frame.pixelRatio };
      this.programs.mark().draw({ quads: this.#quadTable(batch.list) }, uniforms, first * 6, count * 6);
    }
  }

  copy(sum: Texture): void {
    this.gl.viewport(0, 0, sum.width, sum.height);
    this.programs.copy().draw({ sum }, {}, 0, 3);
  }

  /** Points the pass at a batch's pane, and gives the uniforms that place its quads there. */
  #enter({ height, pixelRatio }: Frame, { pane, camera, list }: Batch) {
    const [x0, y0, x1, y1] = [pane.x0, pane.y0, pane.x1, pane.y1].map((edge) => Math.round(edge * pixelRatio)) as [
      number,
      number,
      number,
      number,
    ];
    this.gl.viewport(x0, height - y1, x1 - x0, y1 - y0);
    const zoom = (list.origin.scale / camera.scale) * pixelRatio;
    const offset = (axis: 0 | 1, centre: number) =>
      centre + ((list.origin.center[axis] - camera.center[axis]) / camera.scale) * pixelRatio - TIE_BREAK_PIXELS;
    return {
      texelsPerQuad: list.floatsPerQuad / 4,
      toPixels: [
        zoom,
        zoom,
        offset(0, ((pane.x0 + pane.x1) / 2) * pixelRatio - x0),
        offset(1, ((pane.y0 + pane.y1) / 2) * pixelRatio - y0),
      ],
      paneSize: [x1 - x0, y1 - y0],
    };
  }

  #quadTable(list: DrawList): Texture {
    if (!this.#quadTables.has(list)) {
      const height = Math.ceil(list.quads.length / 4 / TABLE_WIDTH);
      const data = new Float32Array(TABLE_WIDTH * height * 4);
      data.set(list.quads);
      this.#quadTables.set(list, this.#texture("rgba32float", TABLE_WIDTH, height, data));
    }
    return this.#quadTables.get(list)!;
  }

  #lut(table: Uint8Array): Texture {
    if (!this.#luts.has(table)) {
      const data = Uint8Array.from({ length: 1024 }, (_, i) => (i % 4 === 3 ? 255 : table[(i >> 2) * 3 + (i % 4)]!));
      this.#luts.set(table, this.#texture("rgba8unorm", 256, 1, data));
    }
    return this.#luts.get(table)!;
  }

  #texture(format: "rgba32float" | "rgba8unorm", width: number, height: number, data: ArrayBufferView): Texture {
    const texture = this.device.createTexture({ format, width, height, sampler: NEAREST });
    texture.writeData(data);
    return texture;
  }
}
