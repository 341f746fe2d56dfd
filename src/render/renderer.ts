import { Deck, Layer, OrthographicView } from "@deck.gl/core";
import type { Device, Framebuffer, RenderPass } from "@luma.gl/core";
import { delay } from "../model/concurrency";
import type { DType } from "../model/dtype";
import { Atlas } from "./atlas";
import type { Frame } from "./frame";
import { Painter } from "./painter";

/** Adding channels in 8 bits rounds each one. Past this many, the rounding could show, so they add in floats. */
const MOST_DIRECT_CHANNELS = 4;

/** All tiles of all images, as one deck.gl layer. The camera is ours, because deck's matrices are float32. */
class AtlasLayer extends Layer<{ paint: (pass: RenderPass) => void }> {
  static override layerName = "AtlasLayer";

  initializeState(): void {}

  override draw({ renderPass }: { renderPass: RenderPass }): void {
    this.props.paint(renderPass);
  }
}

/** A Deck that draws when told to, and otherwise does not wake the page. */
class OnDemandDeck extends Deck<OrthographicView> {
  stopLoop(): void {
    this.layerManager?.updateLayers();
    this.animationLoop?.stop();
  }
}

export class Renderer {
  readonly atlas: Atlas;
  readonly #painter: Painter;
  #sum: Framebuffer | undefined;
  #paint: (pass: RenderPass) => void = () => {};

  private constructor(
    private readonly deck: OnDemandDeck,
    private readonly device: Device,
    private readonly gl: WebGL2RenderingContext,
  ) {
    this.atlas = new Atlas(device, gl);
    this.#painter = new Painter(device, this.atlas);
    deck.setProps({ layers: [new AtlasLayer({ id: "atlas", paint: (pass) => this.#paint(pass) })] });
    deck.stopLoop();
  }

  static create(gl: WebGL2RenderingContext): Promise<Renderer> {
    return new Promise((resolve, reject) => {
      let device: Device;
      const deck: OnDemandDeck = new OnDemandDeck({
        gl,
        width: null,
        height: null,
        views: new OrthographicView(),
        viewState: { target: [0, 0, 0], zoom: 0 },
        _pickable: false,
        // Otherwise every extension is switched on at the start, each with a round trip to the graphics process.
        deviceProps: { _initializeFeatures: false },
        onDeviceInitialized: (initialized) => {
          device = initialized;
        },
        onLoad: () => resolve(new Renderer(deck, device, gl)),
        onError: reject,
      });
    });
  }

  /** The longest side of a frame. */
  get largestSide(): number {
    return this.device.limits.maxTextureDimension2D;
  }

  get inSoftware(): boolean {
    return this.device.info.gpuType === "cpu" || /swiftshader|llvmpipe|basic render/i.test(this.device.info.renderer);
  }

  /** Compiles the usual shader while the first chunks are still on their way. */
  prepare(dtype: DType): void {
    this.#painter.programs.tile(dtype, "plain", false);
  }

  /** False if the frame is incomplete and has to be drawn again. */
  draw(frame: Frame): boolean {
    this.device.getDefaultCanvasContext().setDrawingBufferSize(frame.width, frame.height);
    this.#painter.keepOnly(frame);
    const paint = this.#prepareFrame(frame);
    let outcome = (): boolean => false;
    this.#paint = (pass) => {
      // deck would swallow the error and leave a black canvas.
      try {
        const complete = paint(pass);
        outcome = () => complete;
      } catch (error) {
        outcome = () => {
          throw error;
        };
      }
    };
    this.deck.redraw("frame");
    return outcome();
  }

  /** Draws a frame off screen. */
  async read(frame: Frame): Promise<ImageData> {
    const { width, height } = frame;
    const target = this.#framebuffer(frame, "rgba8unorm");
    try {
      while (!this.#drawInto(target, this.#prepareFrame(frame))) await delay(10);
      const rows = new Uint8Array(width * height * 4);
      this.device.readPixelsToArrayWebGL(target, { target: rows });
      const image = new ImageData(width, height);
      for (let y = 0; y < height; y++)
        image.data.set(rows.subarray(y * width * 4, (y + 1) * width * 4), (height - 1 - y) * width * 4);
      return image;
    } finally {
      target.destroy();
    }
  }

  destroy(): void {
    this.deck.finalize();
    this.device.getDefaultCanvasContext().destroy();
    // Browsers allow few contexts at a time, and collect them late.
    this.gl.getExtension("WEBGL_lose_context")?.loseContext();
  }

  /** Does any off-screen work, and gives the function that finishes the frame in its target. */
  #prepareFrame(frame: Frame): (pass: RenderPass) => boolean {
    const channels = frame.batches.reduce(
      (sum, { styles, pane }) => sum + (pane === frame.batches[0]!.pane ? styles.size : 0),
      0,
    );
    const inFloats = channels > MOST_DIRECT_CHANNELS && this.device.features.has("float16-renderable-webgl");
    if (this.#sum && (!inFloats || this.#sum.width !== frame.width || this.#sum.height !== frame.height)) {
      this.#sum.destroy();
      this.#sum = undefined;
    }
    if (!inFloats) return (pass) => this.#painter.paint(pass, frame);
    const sum = this.#sum ?? this.#framebuffer(frame, "rgba16float");
    this.#sum = sum;
    const complete = this.#drawInto(sum, (pass) => this.#painter.paint(pass, frame));
    return (pass) => this.#painter.copy(pass, sum.colorAttachments[0]!.texture) && complete;
  }

  #framebuffer({ width, height }: Frame, format: "rgba8unorm" | "rgba16float"): Framebuffer {
    return this.device.createFramebuffer({
      width,
      height,
      colorAttachments: [format],
      depthStencilAttachment: "depth24plus",
    });
  }

  #drawInto(framebuffer: Framebuffer, paint: (pass: RenderPass) => boolean): boolean {
    const pass = this.device.beginRenderPass({ framebuffer, clearColor: [0, 0, 0, 1], clearDepth: 1 });
    try {
      return paint(pass);
    } finally {
      pass.end();
    }
  }
}
