import { DeckRenderer, Layer, LayerManager, Viewport } from "@deck.gl/core";
import { type Device, type Framebuffer, Texture } from "@luma.gl/core";
import { delay } from "../../base/concurrency";
import type { DType } from "../../model/dtype";
import { ifAllocated } from "./allocation";
import { Atlas } from "./atlas";
import type { Frame } from "./frame";
import { GraphicsContext } from "./graphics-context";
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

export interface RendererEvents {
  onLost(): void;
  /** The driver has no memory for the lookup by which labels are coloured or filtered. */
  onLookupRefused(): void;
}

const FENCE_POLL_MS = 4;

export class Renderer {
  readonly atlas: Atlas;
  readonly #device: Device;
  readonly #painter: Painter;
  // deck's layer lifecycle and passes without the Deck class, whose controllers, picking and
  // ever-running animation loop we do not use, and would pay for in start-up time and on every frame.
  readonly #layers: LayerManager;
  readonly #deck: DeckRenderer;
  #viewport = new Viewport();
  /** Without a target where the driver has refused one of this size. */
  #sum: { width: number; height: number; target: Framebuffer | undefined } | undefined;
  #paint: () => void = () => {};

  /** Undefined without WebGL2. */
  static open(canvas: HTMLCanvasElement, events: RendererEvents): Renderer | undefined {
    const context = GraphicsContext.join(canvas, events.onLost);
    return context && new Renderer(canvas, context, events);
  }

  private constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly context: GraphicsContext,
    private readonly events: RendererEvents,
  ) {
    this.#device = context.device;
    this.atlas = new Atlas(this.#device, context.gl);
    this.#painter = new Painter(this.#device, context.gl, this.atlas, context.programs, events.onLookupRefused);
    this.#deck = new DeckRenderer(this.#device);
    this.#layers = new LayerManager(this.#device, { viewport: this.#viewport });
    this.#layers.setLayers([new AtlasLayer({ id: "atlas", paint: () => this.#paint() })]);
  }

  /** The longest side of a frame. */
  get largestSide(): number {
    return this.#device.limits.maxTextureDimension2D;
  }

  /** Compiles the usual shader while the first chunks are still on their way. */
  prepare(dtype: DType): void {
    this.context.programs.tile(dtype, "plain", false);
  }

  draw(frame: Frame): void {
    this.#device.getDefaultCanvasContext().setDrawingBufferSize(frame.width, frame.height);
    this.#painter.keepOnly(frame);
    this.#render(frame);
    const { canvas, context } = this;
    if (context.canvas === canvas) return;
    const { width, height } = frame;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    canvas.getContext("2d", { alpha: false })?.drawImage(context.canvas, 0, 0);
  }

  /** Resolves when the graphics device has done all that it was given so far. */
  async finished(): Promise<void> {
    const { gl } = this.context;
    const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
    if (!fence) return;
    gl.flush();
    do await delay(FENCE_POLL_MS);
    while (gl.getSyncParameter(fence, gl.SYNC_STATUS) === gl.UNSIGNALED);
    gl.deleteSync(fence);
  }

  /** Draws a frame off screen. Undefined if the driver has no memory for it. */
  read(frame: Frame): ImageData | undefined {
    const { width, height } = frame;
    const target = this.#framebuffer(frame, "rgba8unorm");
    if (!target) return undefined;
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
      destroyFramebuffer(target);
    }
  }

  destroy(): void {
    this.#layers.finalize();
    this.#deck.finalize();
    this.#painter.destroy();
    this.atlas.destroy();
    destroyFramebuffer(this.#sum?.target);
    this.context.leave(this.events.onLost);
  }

  #render(frame: Frame, target?: Framebuffer): void {
    const channels = frame.batches.reduce(
      (sum, { styles, pane }) => sum + (pane === frame.batches[0]!.pane ? styles.size : 0),
      0,
    );
    const inFloats = channels > MOST_DIRECT_CHANNELS && this.#device.features.has("float16-renderable-webgl");
    if (this.#sum && (!inFloats || this.#sum.width !== frame.width || this.#sum.height !== frame.height)) {
      destroyFramebuffer(this.#sum.target);
      this.#sum = undefined;
    }
    if (inFloats)
      this.#sum ??= { width: frame.width, height: frame.height, target: this.#framebuffer(frame, "rgba16float") };
    const sum = this.#sum?.target;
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

  #framebuffer({ width, height }: Frame, format: "rgba8unorm" | "rgba16float"): Framebuffer | undefined {
    const usage = Texture.RENDER_ATTACHMENT | Texture.SAMPLE;
    const sampler = { minFilter: "nearest", magFilter: "nearest" } as const;
    const [colour, depth] = ([format, "depth24plus"] as const).map((own) =>
      ifAllocated(this.context.gl, this.#device.createTexture({ format: own, width, height, usage, sampler })),
    );
    if (colour && depth)
      return this.#device.createFramebuffer({
        width,
        height,
        colorAttachments: [colour],
        depthStencilAttachment: depth,
      });
    colour?.destroy();
    depth?.destroy();
    return undefined;
  }
}

function destroyFramebuffer(target: Framebuffer | undefined): void {
  if (!target) return;
  const views = [...target.colorAttachments, target.depthStencilAttachment];
  target.destroy();
  for (const view of views) view?.texture.destroy();
}
