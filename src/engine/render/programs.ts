import type { Device } from "@luma.gl/core";
import { byteWidth, type DType, isFloat } from "../../model/dtype";
import copyFragment from "./copy.frag.glsl?raw";
import copyVertex from "./copy.vert.glsl?raw";
import markFragment from "./mark.frag.glsl?raw";
import { type Blend, Program } from "./program";
import tileFragment from "./tile.frag.glsl?raw";
import tileVertex from "./tile.vert.glsl?raw";

/** Texels in a row of the quad table: a multiple of both sizes of record. */
export const TABLE_WIDTH = 1536;

export type TileMode = "plain" | "curves" | "saturation" | "cover";

/** Shader variants, each compiled when first needed. Common cases get the shortest shader. */
export class Programs {
  readonly #compiled = new Map<string, Program>();

  constructor(
    private readonly device: Device,
    private readonly gl: WebGL2RenderingContext,
  ) {}

  tile(dtype: DType, mode: TileMode, smooth: boolean, holes = false): Program {
    return this.#get(`${dtype} ${mode} ${smooth} ${holes}`, () => {
      const bits = byteWidth(dtype) * 8;
      const defines = [
        `BITS ${bits}`,
        // Flipping the sign bit orders signed integers as unsigned ones.
        `SIGN_BIT ${dtype.startsWith("int") ? 2 ** (Math.min(bits, 32) - 1) : 0}u`,
        ...(isFloat(dtype) ? ["FLOAT"] : []),
        ...(holes ? ["HOLES"] : []),
        ...(smooth ? ["SMOOTH"] : []),
        ...(mode === "plain" ? [] : [mode.toUpperCase()]),
      ];
      return this.#compile(
        tileVertex,
        tileFragment,
        mode === "plain" || mode === "curves" ? "add" : "over",
        true,
        defines,
      );
    });
  }

  mark(): Program {
    return this.#get("mark", () => this.#compile(tileVertex, markFragment, "over", false));
  }

  /** Another way to fill quads, over the channels. */
  over(name: string, fragment: string, firstWins: boolean, defines: string[] = []): Program {
    return this.#get(`${name} ${defines}`, () => this.#compile(tileVertex, fragment, "over", firstWins, defines));
  }

  copy(): Program {
    return this.#get("copy", () => this.#compile(copyVertex, copyFragment, "replace", false));
  }

  #get(key: string, compile: () => Program): Program {
    if (!this.#compiled.has(key)) this.#compiled.set(key, compile());
    return this.#compiled.get(key)!;
  }

  #compile(vertex: string, fragment: string, blend: Blend, firstWins: boolean, defines: string[] = []): Program {
    const definitions = [`TABLE_WIDTH ${TABLE_WIDTH}`, ...defines].map((define) => `#define ${define}\n`).join("");
    const header = `#version 300 es\nprecision highp float;\nprecision highp int;\n${definitions}`;
    return new Program(this.device, this.gl, [header + vertex, header + fragment], blend, firstWins);
  }
}
