import { DeckRenderer, type Layer, LayerManager } from "@deck.gl/core";
import type { Device, Framebuffer } from "@luma.gl/core";
import { delay } from "../../base/concurrency";
import type { DType } from "../../model/dtype";
import { createTarget, destroyTarget } from "./allocation";
import { DrawResources } from "./draw-resources";
import type { Frame } from "./frame";
import { GraphicsContext } from "./graphics-context";
import { QuadLayer } from "./quad-layer";
import { layersOf } from "./tile-layer";
import { PaneViewport } from "./viewport";

/** Adding channels in 8 bits rounds each one. Past this many, the rounding could show, so they add in floats. */
const MOST_DIRECT_CHANNELS = 4;

const FENCE_POLL_MS = 4;

/**
 * Draws frames with deck.gl's layer lifecycle, viewports and passes. It does without the class Deck, whose controllers
 * and ever-running animation loop would cost start-up time and every frame.
 */
export class Renderer {
  readonly resources: DrawResources;
  readonly layerManager: LayerManager;
  readonly deck: DeckRenderer;
  /** Of the frame on screen. */
  viewports: PaneViewport[] = [];
  pixelRatio = 1;
  /** Hears of a layer that is not ours. One of ours that fails ends the frame. */
  onForeignError: (error: Error, layer: Layer) => void = () => {};
  readonly #device: Device;
  /** Without a target where the driver has refused one of this size. */
  #sum: { width: number; height: number; target: Framebuffer | undefined } | undefined;
  #failure: Error | undefined;

  /** Undefined without WebGL2. */
  static open(canvas: HTMLCanvasElement, onLost: () => void): Renderer | undefined {
    const context = GraphicsContext.join(canvas, onLost);
    return context && new Renderer(canvas, context, onLost);
  }

  private constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly context: GraphicsContext,
    private readonly onLost: () => void,
  ) {
    this.#device = context.device;
    this.resources = new DrawResources(context);
    this.deck = new DeckRenderer(this.#device);
    this.layerManager = new LayerManager(this.#device, {});
    // deck.gl would swallow the error and leave a black canvas.
    const onError = (error: Error, layer: Layer) => {
      if (layer instanceof QuadLayer) this.#failure ??= error;
      else this.onForeignError(error, layer);
    };
    this.layerManager.setProps({ userData: this.resources, onError });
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
    this.viewports = this.#render(frame);
    this.pixelRatio = frame.pixelRatio;
    this.resources.freeUnused();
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
    const target = createTarget(this.#device, width, height, "rgba8unorm");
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
      destroyTarget(target);
    }
  }

  destroy(): void {
    this.layerManager.finalize();
    this.deck.finalize();
    this.resources.destroy();
    destroyTarget(this.#sum?.target);
    this.context.leave(this.onLost);
  }

  #render(frame: Frame, target?: Framebuffer): PaneViewport[] {
    const { layerManager } = this;
    const viewports = frame.panes.map((pane, i) => new PaneViewport(pane, i, frame.pixelRatio));
    layerManager.activateViewport(viewports[0]!);
    layerManager.setLayers(layersOf(frame));
    layerManager.needsRedraw({ clearRedrawFlags: true });
    this.resources.beginFrame(frame.pixelRatio);
    const pass = {
      pass: "screen",
      views: {},
      effects: [],
      onViewportActive: layerManager.activateViewport,
      shaderModuleProps: { project: { devicePixelRatio: frame.pixelRatio } },
    };
    const sum = this.#floatTarget(frame);
    this.deck.renderLayers({
      ...pass,
      target: sum ?? target,
      viewports,
      layers: layerManager.getLayers().filter((layer) => layer instanceof QuadLayer),
      layerFilter: ({ layer, viewport }) => (layer as QuadLayer).props.pane === (viewport as PaneViewport).pane,
    });
    const foreign = layerManager.getLayers().filter((layer) => !(layer instanceof QuadLayer));
    if (sum || foreign.length > 0) this.#finishPicture(frame, sum, target);
    if (foreign.length > 0) {
      const main = viewports.filter(({ pane }) => !pane.side);
      this.asDeckDraws(() =>
        this.deck.renderLayers({ ...pass, target, viewports: main, layers: foreign, clearCanvas: false }),
      );
    }
    if (this.#failure) throw this.#failure;
    return viewports;
  }

  /** Runs `draw` with the state that Deck sets once, and that deck.gl's own layers count on. */
  asDeckDraws(draw: () => void): void {
    const { gl } = this.context;
    const blendFunc = [gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ONE, gl.ONE_MINUS_SRC_ALPHA];
    const state = { blend: true, blendFunc, polygonOffsetFill: true, depthTest: true, depthFunc: gl.LEQUAL };
    this.#device.withParametersWebGL(state, draw);
  }

  /** Copies the sum of the channels to the target, and frees the depths for the layers that follow. */
  #finishPicture({ width, height }: Frame, sum: Framebuffer | undefined, target: Framebuffer | undefined): void {
    const pass = this.#device.beginRenderPass({
      framebuffer: target ?? this.#device.getDefaultCanvasContext().getCurrentFramebuffer(),
      parameters: { viewport: [0, 0, width, height] },
      clearColor: false,
      clearDepth: 1,
    });
    if (sum) this.context.programs.copy().draw({ sum: sum.colorAttachments[0]!.texture }, {}, 0, 3);
    pass.end();
  }

  /** Undefined where the channels are few enough to add directly. */
  #floatTarget(frame: Frame): Framebuffer | undefined {
    const { images, width, height } = frame;
    const channels = images.reduce((sum, { styles, pane }) => sum + (pane === images[0]!.pane ? styles.size : 0), 0);
    const inFloats = channels > MOST_DIRECT_CHANNELS && this.#device.features.has("float16-renderable-webgl");
    if (this.#sum && (!inFloats || this.#sum.width !== width || this.#sum.height !== height)) {
      destroyTarget(this.#sum.target);
      this.#sum = undefined;
    }
    if (inFloats) this.#sum ??= { width, height, target: createTarget(this.#device, width, height, "rgba16float") };
    return this.#sum?.target;
  }
}
