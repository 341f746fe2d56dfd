import type { Device, Texture } from "@luma.gl/core";
import { ifAllocated } from "../../engine/render/allocation";
import type { Atlas } from "../../engine/render/atlas";
import type { Batch, Frame } from "../../engine/render/frame";
import type { Uniforms } from "../../engine/render/program";
import type { Programs } from "../../engine/render/programs";
import { byteWidth, type DType, isFloat } from "../../model/dtype";
import { MOST_PROBES } from "../../model/table-join";
import washFragment from "../tables/wash.frag.glsl?raw";
import labelFragment from "./label.frag.glsl?raw";
import { type ById, type LabelStyle, NO_VALUE_COLOR } from "./label-style";

/** Long arrays are folded into textures this wide. */
const ARRAY_WIDTH = 4096;
const LINE_PIXELS = 1.5;
/** Labels take the depths in front of all channels, one for each set. */
const DEPTH = { first: -0.96, step: 0.0002 };

/** Enters a batch's pane, and gives what places its quads there. */
type Enter = (batch: Batch) => { quads: Texture; placement: Uniforms };

function definesOf(dtype: DType, { outline, colors, filter, selected, onlySelected }: LabelStyle): string[] {
  return [
    // Only edges need the tiles around.
    (outline || selected) && "SMOOTH",
    `NO_VALUE_COLOR ${NO_VALUE_COLOR}u`,
    `ARRAY_WIDTH_BITS ${Math.log2(ARRAY_WIDTH)}`,
    `MOST_PROBES ${MOST_PROBES}`,
    `BITS ${byteWidth(dtype) * 8}`,
    isFloat(dtype) && "FLOAT",
    dtype.startsWith("int") && "SIGNED",
    outline && "OUTLINE",
    colors && `COLOR_${colors.kind.toUpperCase()}`,
    filter && `FILTER_${filter.kind.toUpperCase()}`,
    colors && "first" in colors.index && "COLOR_COUNTED",
    filter && "first" in filter.index && "FILTER_COUNTED",
    selected && "SELECTED",
    onlySelected && "ONLY_SELECTED",
  ].filter((define) => typeof define === "string");
}

/** Draws labels and heat maps over the channels: one draw for each label image, since each has its own rows. */
export class LabelPainter {
  /** Undefined for one that the driver has refused. */
  #textures = new Map<Uint32Array, Texture | undefined>();
  #unused = new Set<Uint32Array>();

  constructor(
    private readonly device: Device,
    private readonly gl: WebGL2RenderingContext,
    private readonly atlas: Atlas,
    private readonly programs: Programs,
    private readonly onRefused: () => void,
  ) {}

  destroy(): void {
    for (const texture of this.#textures.values()) texture?.destroy();
  }

  paint(frame: Frame, enter: Enter): void {
    this.#unused = new Set(this.#textures.keys());
    let depth = DEPTH.first;
    for (const batch of frame.batches) {
      const { list, labels, wash } = batch;
      if (list.quads.length === 0 || !(labels || wash)) continue;
      const { quads, placement } = enter(batch);
      if (wash) {
        const uniforms = { ...placement, depth: 0, opacity: wash };
        const vertices = (list.quads.length / list.floatsPerQuad) * 6;
        this.programs.over("wash", washFragment, false).draw({ quads }, uniforms, 0, vertices);
      }
      depth -= DEPTH.step;
      for (const { image, dtype, first, count } of list.runs) {
        const [style, atlas] = [labels?.get(image!), this.atlas.texture(dtype)];
        if (!style || !atlas) continue;
        const { textures, uniforms } = this.#inputs(style);
        // Without its lookup, every object would take the colour of no value.
        if (Object.values(textures).includes(undefined)) continue;
        const own = { depth, opacity: style.opacity * batch.opacity, lineWidth: LINE_PIXELS * frame.pixelRatio };
        this.programs
          .over("label", labelFragment, true, definesOf(dtype, style))
          .draw(
            { quads, atlas, ...(textures as Record<string, Texture>) },
            { ...placement, ...uniforms, ...own },
            first * 6,
            count * 6,
          );
      }
    }
    for (const array of this.#unused) {
      this.#textures.get(array)?.destroy();
      this.atlas.lookupBytes -= array.byteLength;
      this.#textures.delete(array);
    }
  }

  #inputs({ colors, filter, selected }: LabelStyle) {
    const textures: Record<string, Texture | undefined> = {};
    const uniforms: Uniforms = {};
    const bind = (name: string, index: ById["index"], values?: Uint32Array) => {
      if (values) textures[`${name}Values`] = this.#texture(values);
      uniforms[`${name}Index`] = "first" in index ? [index.first, values!.length] : [index.seed, index.rows.length - 1];
      if ("first" in index) return;
      textures[`${name}Keys`] = this.#texture(index.keys, 2);
      textures[`${name}Rows`] = this.#texture(index.rows);
    };
    if (selected) bind("selected", selected);
    if (colors) bind("color", colors.index, colors.values);
    if (filter) bind("filter", filter.index, filter.values);
    if (filter?.kind === "numbers") uniforms.filterRange = filter.range;
    if (filter?.kind === "categories") textures.passes = this.#texture(filter.passes);
    return { textures, uniforms };
  }

  #texture(array: Uint32Array, words: 1 | 2 = 1): Texture | undefined {
    this.#unused.delete(array);
    if (this.#textures.has(array)) return this.#textures.get(array);
    const length = Math.max(1, array.length / words);
    const [width, height] = [Math.min(length, ARRAY_WIDTH), Math.ceil(length / ARRAY_WIDTH)];
    const data = width * height * words === array.length ? array : new Uint32Array(width * height * words);
    if (data !== array) data.set(array);
    const sampler = { minFilter: "nearest", magFilter: "nearest" } as const;
    const made = this.device.createTexture({ format: words === 2 ? "rg32uint" : "r32uint", width, height, sampler });
    const texture = height > 1 ? ifAllocated(this.gl, made) : made;
    if (texture) texture.writeData(data);
    else this.onRefused();
    this.atlas.lookupBytes += array.byteLength;
    this.#textures.set(array, texture);
    return texture;
  }
}
