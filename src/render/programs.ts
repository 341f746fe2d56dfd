import type { Device, RenderPipeline, RenderPipelineParameters, VertexArray } from "@luma.gl/core";
import { byteWidth, type DType, isFloat } from "../model/dtype";
import copyFragment from "./copy.frag.glsl?raw";
import copyVertex from "./copy.vert.glsl?raw";
import markFragment from "./mark.frag.glsl?raw";
import tileFragment from "./tile.frag.glsl?raw";
import tileVertex from "./tile.vert.glsl?raw";

/** Texels in a row of the quad table: a multiple of both sizes of record. */
export const TABLE_WIDTH = 1536;

export interface Program {
  pipeline: RenderPipeline;
  vertices: VertexArray;
}

export type TileMode = "plain" | "curves" | "saturation";

const blending = (destination: "one" | "one-minus-src-alpha"): RenderPipelineParameters => ({
  blend: true,
  blendColorOperation: "add",
  blendColorSrcFactor: "one",
  blendColorDstFactor: destination,
  blendAlphaOperation: "add",
  blendAlphaSrcFactor: "zero",
  blendAlphaDstFactor: "one",
});
/** Each channel is drawn nearer than the last, all at one depth: only its first quad on a pixel passes. */
const FIRST_WINS: RenderPipelineParameters = { depthWriteEnabled: true, depthCompare: "less" };
const ON_TOP: RenderPipelineParameters = { depthWriteEnabled: false, depthCompare: "always" };

/** Shader variants, each compiled when first needed. Common cases get the shortest shader. */
export class Programs {
  readonly #compiled = new Map<string, Program>();

  constructor(private readonly device: Device) {}

  tile(dtype: DType, mode: TileMode, smooth: boolean): Program {
    return this.#get(`${dtype} ${mode} ${smooth}`, () => {
      const bits = byteWidth(dtype) * 8;
      const defines = [
        `BITS ${bits}`,
        // Flipping the sign bit orders signed integers as unsigned ones.
        `SIGN_BIT ${dtype.startsWith("int") ? 2 ** (Math.min(bits, 32) - 1) : 0}u`,
        ...(isFloat(dtype) ? ["FLOAT"] : []),
        ...(smooth ? ["SMOOTH"] : []),
        ...(mode === "plain" ? [] : [mode.toUpperCase()]),
      ];
      const parameters = { ...FIRST_WINS, ...blending(mode === "saturation" ? "one-minus-src-alpha" : "one") };
      return this.#compile(tileVertex, tileFragment, parameters, defines);
    });
  }

  mark(): Program {
    return this.#get("mark", () =>
      this.#compile(tileVertex, markFragment, { ...ON_TOP, ...blending("one-minus-src-alpha") }),
    );
  }

  copy(): Program {
    return this.#get("copy", () => this.#compile(copyVertex, copyFragment, { ...ON_TOP, blend: false }));
  }

  #get(key: string, compile: () => Program): Program {
    if (!this.#compiled.has(key)) this.#compiled.set(key, compile());
    return this.#compiled.get(key)!;
  }

  #compile(vertex: string, fragment: string, parameters: RenderPipelineParameters, defines: string[] = []): Program {
    const { device } = this;
    const definitions = [`TABLE_WIDTH ${TABLE_WIDTH}`, ...defines].map((define) => `#define ${define}\n`).join("");
    const header = `#version 300 es\nprecision highp float;\nprecision highp int;\n${definitions}`;
    const pipeline = device.createRenderPipeline({
      vs: device.createShader({ stage: "vertex", source: header + vertex }),
      fs: device.createShader({ stage: "fragment", source: header + fragment }),
      topology: "triangle-list",
      parameters,
      disableWarnings: true,
    });
    return { pipeline, vertices: device.createVertexArray({ shaderLayout: pipeline.shaderLayout, bufferLayout: [] }) };
  }
}
