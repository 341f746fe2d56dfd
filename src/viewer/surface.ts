import { messageOf, type Problem } from "../model/problem";
import type { Frame } from "../render/frame";
import type { Renderer } from "../render/renderer";

interface SurfaceEvents {
  report(problem: Problem): void;
  /** The renderer has come, or gone with all its tiles. */
  onChange(renderer: Renderer | undefined): void;
}

/** More losses than this in a minute mean that drawing itself is what breaks the context. */
const MOST_LOSSES = 5;
const AFTER_LOSS_MS = 200;

/** The canvas and its renderer. The renderer's code loads while the first data is on its way. */
export class Surface {
  renderer: Renderer | undefined;
  failed = false;
  #canvas: HTMLCanvasElement;
  #losses: number[] = [];
  #destroyed = false;

  constructor(
    host: HTMLElement,
    /** Creating a context blocks the page, so it waits for this: best done while chunks download. */
    private readonly go: Promise<unknown>,
    private readonly events: SurfaceEvents,
  ) {
    this.#canvas = host.ownerDocument.createElement("canvas");
    this.#canvas.style.visibility = "hidden";
    host.prepend(this.#canvas);
    this.#start();
  }

  /** Whether anything has been drawn. Until then the canvas is hidden, which spares the browser compositing it. */
  get shown(): boolean {
    return this.#canvas.style.visibility === "";
  }

  draw(frame: Frame): void {
    try {
      this.renderer?.draw(frame);
      if (!this.shown) this.#canvas.style.visibility = "";
    } catch (error) {
      this.fail(error);
    }
  }

  fail(cause: unknown): void {
    const message = `The picture cannot be drawn: ${messageOf(cause)}. Reload the page, or try another browser.`;
    this.#giveUp({ severity: "error", code: "render_failed", path: "", message });
  }

  destroy(): void {
    this.#destroyed = true;
    this.renderer?.destroy();
    this.renderer = undefined;
  }

  async #start(): Promise<void> {
    try {
      const [{ Renderer }] = await Promise.all([import("../render/renderer"), this.go]);
      if (this.#destroyed) return;
      // Resizing a canvas that has a context waits for the graphics process.
      const { clientWidth, clientHeight } = this.#canvas;
      Object.assign(this.#canvas, {
        width: Math.round(clientWidth * devicePixelRatio) || 1,
        height: Math.round(clientHeight * devicePixelRatio) || 1,
      });
      const gl = this.#canvas.getContext("webgl2", { alpha: false, antialias: false, depth: true, stencil: false });
      if (!gl) {
        const message =
          "This browser offers no WebGL2, which is needed to draw. Turn on hardware acceleration in its settings, or use a current Chrome, Edge, Firefox or Safari.";
        return this.#giveUp({ severity: "error", code: "webgl_unavailable", path: "", message });
      }
      this.#canvas.addEventListener("webglcontextlost", () => this.#replace(), { once: true });
      this.renderer = new Renderer(gl);
      this.events.onChange(this.renderer);
    } catch (error) {
      if (!this.#destroyed) this.fail(error);
    }
  }

  /** A new canvas needs no cooperation from the browser, which may never restore the old context. */
  #replace(): void {
    if (this.#destroyed) return;
    this.renderer?.destroy();
    this.renderer = undefined;
    this.events.onChange(undefined);
    this.#losses = [...this.#losses.filter((at) => performance.now() - at < 60_000), performance.now()];
    if (this.#losses.length > MOST_LOSSES) {
      this.fail("the graphics device keeps resetting");
      return;
    }
    const fresh = this.#canvas.ownerDocument.createElement("canvas");
    this.#canvas.replaceWith(fresh);
    this.#canvas = fresh;
    setTimeout(() => this.#start(), AFTER_LOSS_MS);
  }

  #giveUp(problem: Problem): void {
    this.failed = true;
    this.events.report(problem);
    this.events.onChange(this.renderer);
  }
}
