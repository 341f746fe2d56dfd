import type { Texture } from "@luma.gl/core";
import type { WEBGLTexture } from "@luma.gl/webgl";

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
