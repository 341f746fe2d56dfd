import type { Plugin } from "vite";

/** deck.gl makes this class only on a WebGPU device, which ours never is, yet it brings a GPU compute library along. */
export function webglOnly(): Plugin {
  return {
    name: "webgl-only",
    enforce: "pre",
    load: (id) =>
      id.endsWith("/@deck.gl/core/dist/lib/attribute/attribute-buffer-groups.js") ? "export default null" : undefined,
  };
}
