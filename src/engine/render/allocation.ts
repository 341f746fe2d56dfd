import { type Device, type Framebuffer, Texture } from "@luma.gl/core";
import type { WEBGLTexture, WebGLDevice } from "@luma.gl/webgl";

/** An integer texture with a linear sampler reads as zeros, without any error. */
export const NEAREST = { minFilter: "nearest", magFilter: "nearest" } as const;

/**
 * The texture, or undefined if the driver gave it no memory. WebGL throws nothing then, and draws black.
 * Asking waits for the graphics process, so it is for textures that are made seldom.
 */
export function ifAllocated(gl: WebGL2RenderingContext, texture: Texture): Texture | undefined {
  const { glTarget, handle } = texture as WEBGLTexture;
  gl.bindTexture(glTarget, handle);
  let refused = gl.getTexParameter(glTarget, gl.TEXTURE_IMMUTABLE_FORMAT) === false;
  // There is one flag for each kind of error.
  for (let flags = 0, error = gl.getError(); error !== gl.NO_ERROR && flags < 8; flags++, error = gl.getError())
    refused ||= error === gl.OUT_OF_MEMORY;
  if (!refused) return texture;
  texture.destroy();
  return undefined;
}

/** Somewhere to draw off screen, with a depth buffer. Undefined if the driver refuses it. */
export function createTarget(device: Device, width: number, height: number, format: "rgba8unorm" | "rgba16float") {
  const shape = { width, height, usage: Texture.RENDER_ATTACHMENT | Texture.SAMPLE, sampler: NEAREST };
  const [color, depth] = ([format, "depth24plus"] as const).map((own) =>
    ifAllocated((device as WebGLDevice).gl, device.createTexture({ ...shape, format: own })),
  );
  if (color && depth)
    return device.createFramebuffer({ width, height, colorAttachments: [color], depthStencilAttachment: depth });
  color?.destroy();
  depth?.destroy();
  return undefined;
}

export function destroyTarget(target: Framebuffer | undefined): void {
  if (!target) return;
  const views = [...target.colorAttachments, target.depthStencilAttachment];
  target.destroy();
  for (const view of views) view?.texture.destroy();
}
