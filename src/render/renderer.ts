import { DeckRenderer, Layer, LayerManager, Viewport } from "@deck.gl/core";
import type { Device, Framebuffer } from "@luma.gl/core";
import { WebGLDevice } from "@luma.gl/webgl";
import type { DType } from "../model/dtype";
import { Atlas } from "./atlas";
import type { Frame } from "./frame";
import { Painter } from "./painter";

/** Adding channels in 8 bits rounds each one. Past this many, the rounding could show, so they add in floats. */
const MOST_DIRECT_CHANNELS = 4;

/** All tiles of all images, as one deck.gl layer. The camera is ours, because deck's matrices are float32. */
class AtlasLayer extends Layer<{ paint: () => void }> {
  static override layerName = "AtlasLayer";

  initializeState(): void {}

  override draw(): void {
    this.props.paint();
  }
}

export class Renderer {
  readonly atlas: Atlas;
  readonly #device: Device;
  readonly #painter: Painter;
  // deck's layer lifecycle and passes without the Deck class, whose controllers, picking and
  // ever-running animation loop we do not use, and would pay for in start-up time and on every frame.
  readonly #layers: LayerManager;
  readonly #deck: DeckRenderer;
  #viewport = new Viewport();
  #sum: Framebuffer | undefined;
  #paint: () => void = () => {};

  constructor(private readonly gl: WebGL2RenderingContext) {
    this.#device = new WebGLDevice({
      _handle: gl,
      createCanvasContext: { canvas: gl.canvas, autoResize: false },
      // Otherwise every extension is switched on at the start, each with a round trip to the graphics process.
      _initializeFeatures: false,
    });
    // luma asks for these on its first texture and pass. Each answer would then wait for a whole browser frame.
    for (const feature of ["texture-filterable-anisotropic-webgl", "timestamp-query"] as const)
      this.#device.features.has(feature);
    this.atlas = new Atlas(this.#device, gl);
    this.#painter = new Painter(this.#device, gl, this.atlas);
    this.#deck = new DeckRenderer(this.#device);
    this.#layers = new LayerManager(this.#device, { viewport: this.#viewport });
    this.#layers.setLayers([new AtlasLayer({ id: "atlas", paint: () => this.#paint() })]);
  }

  /** The longest side of a frame. */
  get largestSide(): number {
    return this.#device.limits.maxTextureDimension2D;
  }

  get inSoftware(): boolean {
    return this.#device.info.gpuType === "cpu" || /swiftshader|llvmpipe|basic render/i.test(this.#device.info.renderer);
  }

  /** Compiles the usual shader while the first chunks are still on their way. */
  prepare(dtype: DType): void {
    this.#painter.programs.tile(dtype, "plain", false);
  }

  draw(frame: Frame): void {
    this.#device.getDefaultCanvasContext().setDrawingBufferSize(frame.width, frame.height);
    this.#painter.keepOnly(frame);
    this.#render(frame);
  }

  /** Draws a frame off screen. */
  read(frame: Frame): ImageData {
    const { width, height } = frame;
    const target = this.#framebuffer(frame, "rgba8unorm");
    try {
      this.#render(frame, target);
      const rows = new Uint8Array(width * height * 4);
      this.#device.readPixelsToArrayWebGL(target, { target: rows });
      const image = new ImageData(width, height);
      for (let y = 0; y < height; y++)
        image.data.set(rows.subarray(y * width * 4, (y + 1) * width * 4), (height - 1 - y) * width * 4);
      // The pass clears to transparent, and draws leave alpha alone.
      for (let i = 3; i < image.data.length; i += 4) image.data[i] = 255;
      return image;
    } finally {
      target.destroy();
    }
  }

  destroy(): void {
    this.#layers.finalize();
    this.#deck.finalize();
    this.#device.getDefaultCanvasContext().destroy();
    // Browsers allow few contexts at a time, and collect them late.
    this.gl.getExtension("WEBGL_lose_context")?.loseContext();
  }

  #render(frame: Frame, target?: Framebuffer): void {
    const channels = frame.batches.reduce(
      (sum, { styles, pane }) => sum + (pane === frame.batches[0]!.pane ? styles.size : 0),
      0,
    );
    const inFloats = channels > MOST_DIRECT_CHANNELS && this.#device.features.has("float16-renderable-webgl");
    if (this.#sum && (!inFloats || this.#sum.width !== frame.width || this.#sum.height !== frame.height)) {
      this.#sum.destroy();
      this.#sum = undefined;
    }
    if (inFloats) this.#sum ??= this.#framebuffer(frame, "rgba16float");
    const sum = this.#sum;
    this.#pass(frame, sum ?? target, () => this.#painter.paint(frame));
    if (sum) this.#pass(frame, target, () => this.#painter.copy(sum.colorAttachments[0]!.texture));
  }

  #pass({ width, height }: Frame, target: Framebuffer | undefined, paint: () => void): void {
    const failures: unknown[] = [];
    this.#paint = () => {
      // deck would swallow the error and leave a black canvas.
      try {
        paint();
      } catch (error) {
        failures.push(error);
      }
    };
    if (this.#viewport.width !== width || this.#viewport.height !== height)
      this.#viewport = new Viewport({ width, height });
    this.#deck.renderLayers({
      pass: "screen",
      target,
      layers: this.#layers.getLayers(),
      viewports: [this.#viewport],
      views: {},
      effects: [],
      onViewportActive: this.#layers.activateViewport,
    });
    if (failures.length > 0) throw failures[0];
  }

  #framebuffer({ width, height }: Frame, format: "rgba8unorm" | "rgba16float"): Framebuffer {
    return this.#device.createFramebuffer({
      width,
      height,
      colorAttachments: [format],
      depthStencilAttachment: "depth24plus",
    });
  }
}
