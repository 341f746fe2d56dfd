import type { Texture } from "@luma.gl/core";
import type { PlacedQuads } from "../../engine/render/frame";
import type { Uniforms } from "../../engine/render/program";
import { QuadLayer } from "../../engine/render/quad-layer";
import { byteWidth, type DType, isFloat } from "../../model/dtype";
import { MOST_PROBES } from "../../model/table-join";
import labelFragment from "./label.frag.glsl?raw";
import { type ById, type LabelStyle, NO_VALUE_COLOR } from "./label-style";

/** Long arrays are folded into textures this wide. */
const ARRAY_WIDTH = 4096;
const LINE_PIXELS = 1.5;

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

interface LabelProps extends PlacedQuads {
  /** Of each label image that has one yet, by its path. */
  styles: Map<string, LabelStyle | undefined>;
  opacity: number;
  /** The driver has no memory for the lookup by which labels are coloured or filtered. */
  onRefused(): void;
}

/** One set of labels: a draw for each label image, since each has its own rows. */
export class LabelLayer extends QuadLayer<LabelProps> {
  static override layerName = "LabelLayer";

  override draw(): void {
    const { list, styles, opacity, onRefused } = this.props;
    const { resources } = this;
    const drawQuads = this.quadDrawer();
    const common = { depth: resources.nextDepth(), lineWidth: LINE_PIXELS * resources.pixelRatio };
    for (const run of list.runs) {
      const style = styles.get(run.image ?? "");
      const atlas = resources.atlas.texture(run.dtype);
      if (!style || !atlas) continue;
      const { textures, uniforms } = this.#inputs(style);
      // Without its lookup, every object would take the colour of no value.
      if (Object.values(textures).includes(undefined)) onRefused();
      else
        drawQuads(
          resources.programs.over("label", labelFragment, true, definesOf(run.dtype, style)),
          run,
          { ...common, ...uniforms, opacity: style.opacity * opacity },
          { atlas, ...(textures as Record<string, Texture>) },
        );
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
    return this.resources.texture(array, () => {
      const length = Math.max(1, array.length / words);
      const width = Math.min(length, ARRAY_WIDTH);
      const height = Math.ceil(length / ARRAY_WIDTH);
      const data = width * height * words === array.length ? array : new Uint32Array(width * height * words);
      if (data !== array) data.set(array);
      return { format: words === 2 ? "rg32uint" : "r32uint", width, height, data, isLarge: height > 1 };
    });
  }
}
