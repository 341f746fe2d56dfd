import type { Device } from "@luma.gl/core";
import { WebGLDevice } from "@luma.gl/webgl";
import { Programs } from "./programs";

/**
 * Browsers keep 8 or 16 contexts alive, and end the oldest for each one more. The page's own code needs some too, so
 * past this many, viewers draw in one context that they share, and copy each frame out of it.
 */
const MOST_OWN_CONTEXTS = 4;

const ownContexts = new Set<GraphicsContext>();
let shared: GraphicsContext | undefined;

/** A WebGL context, with what its renderers have in common. */
export class GraphicsContext {
  readonly device: Device;
  readonly programs: Programs;
  readonly #users = new Set<() => void>();

  private constructor(
    readonly canvas: HTMLCanvasElement,
    readonly gl: WebGL2RenderingContext,
  ) {
    this.device = new WebGLDevice({
      _handle: gl,
      createCanvasContext: { canvas, autoResize: false },
      // Otherwise every extension is switched on at the start, each with a round trip to the graphics process.
      _initializeFeatures: false,
    });
    // luma asks for these on its first texture and pass. Each answer would then wait for a whole browser frame.
    for (const feature of ["texture-filterable-anisotropic-webgl", "timestamp-query"] as const)
      this.device.features.has(feature);
    this.programs = new Programs(this.device, gl);
    canvas.addEventListener("webglcontextlost", () => {
      if (shared === this) shared = undefined;
      for (const onLost of [...this.#users]) onLost();
    });
  }

  /** The context of `canvas` itself, or the shared one. Undefined without WebGL2. `onLost` is the key to `leave`. */
  static join(canvas: HTMLCanvasElement, onLost: () => void): GraphicsContext | undefined {
    const own = ownContexts.size < MOST_OWN_CONTEXTS;
    if (!own && (!shared || shared.gl.isContextLost()))
      shared = GraphicsContext.#create(canvas.ownerDocument.createElement("canvas"));
    const context = own ? GraphicsContext.#create(canvas) : shared;
    if (!context) return undefined;
    if (own) ownContexts.add(context);
    context.#users.add(onLost);
    return context;
  }

  static #create(canvas: HTMLCanvasElement): GraphicsContext | undefined {
    const gl = canvas.getContext("webgl2", { alpha: false, antialias: false, depth: true, stencil: false });
    return gl ? new GraphicsContext(canvas, gl) : undefined;
  }

  leave(onLost: () => void): void {
    if (!this.#users.delete(onLost) || this.#users.size > 0) return;
    ownContexts.delete(this);
    if (shared === this) shared = undefined;
    this.device.getDefaultCanvasContext().destroy();
    // Browsers collect contexts late.
    this.gl.getExtension("WEBGL_lose_context")?.loseContext();
  }
}
