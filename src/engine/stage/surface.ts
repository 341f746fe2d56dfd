import { messageOf, type Problem } from "../../base/problem";
import type { Size } from "../../model/camera";
import type { Frame } from "../render/frame";
import type { Renderer } from "../render/renderer";

interface SurfaceEvents {
  report(problem: Problem): void;
  /** The renderer has come, or gone with all its tiles. */
  onChange(renderer: Renderer | undefined): void;
  /** The context was lost again soon after, which is how many drivers run out of memory. */
  onRepeatedLoss(): void;
  /** In device pixels. */
  size(): Size;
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
  /** Set while a lost context waits to be wanted again. */
  #watcher: IntersectionObserver | undefined;
  #destroyed = false;

  constructor(
    private readonly host: HTMLElement,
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

  /** Makes a context now, if it has been waiting to come on screen. */
  wake(): void {
    if (!this.#watcher) return;
    this.#watcher.disconnect();
    this.#watcher = undefined;
    setTimeout(() => this.#start(), AFTER_LOSS_MS);
  }

  fail(cause: unknown): void {
    const message = `The picture cannot be drawn: ${messageOf(cause)}. Reload the page, or try another browser.`;
    this.#giveUp({ severity: "error", code: "render_failed", path: "", message });
  }

  destroy(): void {
    this.#destroyed = true;
    this.#watcher?.disconnect();
    this.renderer?.destroy();
    this.renderer = undefined;
  }

  async #start(): Promise<void> {
    try {
      const [{ Renderer }] = await Promise.all([import("../render/renderer"), this.go]);
      if (this.#destroyed) return;
      // Resizing a canvas that has a context waits for the graphics process.
      const [width, height] = this.events.size();
      Object.assign(this.#canvas, { width: width || 1, height: height || 1 });
      this.renderer = Renderer.open(this.#canvas, () => this.#replace());
      if (!this.renderer) {
        const message =
          "This browser offers no WebGL2, which is needed to draw. Turn on hardware acceleration in its settings, or use a current Chrome, Edge, Firefox or Safari.";
        return this.#giveUp({ severity: "error", code: "webgl_unavailable", path: "", message });
      }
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
    if (this.#losses.length > 2) this.events.onRepeatedLoss();
    const fresh = this.#canvas.ownerDocument.createElement("canvas");
    this.#canvas.replaceWith(fresh);
    this.#canvas = fresh;
    // Among many frames, each new context would end another's. Those that nobody looks at can do without.
    this.#watcher = new IntersectionObserver((entries) => entries.at(-1)?.isIntersecting && this.wake());
    this.#watcher.observe(this.host);
  }

  #giveUp(problem: Problem): void {
    this.failed = true;
    this.events.report(problem);
    this.events.onChange(this.renderer);
  }
}
