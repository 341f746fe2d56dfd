import type { Device, Texture } from "@luma.gl/core";
import type { WEBGLRenderPipeline, WEBGLTexture } from "@luma.gl/webgl";

export type Uniforms = Record<string, number | number[]>;

/** Whether a draw adds to the picture, covers it as far as its alpha says, or replaces it. */
export type Blend = "add" | "over" | "replace";

interface Uniform {
  location: WebGLUniformLocation;
  type: number;
  /** As last set, so that only changes cross to the graphics process. */
  value?: string;
}

/**
 * A linked shader pair. Draws go straight to WebGL: luma sets every uniform and saves and restores
 * all state for each draw, which was most of a frame's script time.
 */
export class Program {
  readonly #handle: WebGLProgram;
  readonly #uniforms = new Map<string, Uniform>();

  constructor(
    device: Device,
    private readonly gl: WebGL2RenderingContext,
    [vertex, fragment]: [string, string],
    private readonly blend: Blend,
    /** Each channel is drawn nearer than the last, all at one depth: only its first quad on a pixel passes. */
    private readonly firstWins: boolean,
  ) {
    const pipeline = device.createRenderPipeline({
      vs: device.createShader({ stage: "vertex", source: vertex }),
      fs: device.createShader({ stage: "fragment", source: fragment }),
      topology: "triangle-list",
    }) as WEBGLRenderPipeline;
    this.#handle = pipeline.handle;
    if (!gl.getProgramParameter(this.#handle, gl.LINK_STATUS) && !gl.isContextLost()) {
      throw new Error(`the graphics driver rejected a shader (${gl.getProgramInfoLog(this.#handle)})`);
    }
    for (const { name, location, type } of pipeline.shaderLayout.uniforms ?? [])
      this.#uniforms.set(name, { location, type });
  }

  /** Uniforms that this variant of the shader lacks are skipped. */
  draw(textures: Record<string, Texture>, uniforms: Uniforms, firstVertex: number, vertexCount: number): void {
    const { gl } = this;
    // biome-ignore lint/correctness/useHookAtTopLevel: this is WebGL, not React.
    gl.useProgram(this.#handle);
    if (this.firstWins) gl.enable(gl.DEPTH_TEST);
    else gl.disable(gl.DEPTH_TEST);
    gl.depthFunc(gl.LESS);
    gl.enable(gl.BLEND);
    gl.blendFuncSeparate(
      gl.ONE,
      { add: gl.ONE, over: gl.ONE_MINUS_SRC_ALPHA, replace: gl.ZERO }[this.blend],
      gl.ZERO,
      gl.ONE,
    );
    for (const [unit, [name, texture]] of Object.entries(textures).entries()) {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture((texture as WEBGLTexture).glTarget, (texture as WEBGLTexture).handle);
      this.#set(name, unit);
    }
    for (const name in uniforms) this.#set(name, uniforms[name]!);
    gl.drawArrays(gl.TRIANGLES, firstVertex, vertexCount);
  }

  #set(name: string, value: number | number[]): void {
    const uniform = this.#uniforms.get(name);
    if (!uniform || uniform.value === String(value)) return;
    uniform.value = String(value);
    const [{ gl }, { location, type }, values] = [this, uniform, typeof value === "number" ? [value] : value];
    if (type === gl.FLOAT) gl.uniform1fv(location, values);
    else if (type === gl.FLOAT_VEC2) gl.uniform2fv(location, values);
    else if (type === gl.FLOAT_VEC3) gl.uniform3fv(location, values);
    else if (type === gl.FLOAT_VEC4) gl.uniform4fv(location, values);
    else if (type === gl.UNSIGNED_INT_VEC2) gl.uniform2uiv(location, values);
    else if (type === gl.BOOL_VEC3) gl.uniform3iv(location, values);
    else gl.uniform1iv(location, values);
  }
}
