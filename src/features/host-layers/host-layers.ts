import { _flatten as flatten, Layer, type LayersList, type PickingInfo, VERSION } from "@deck.gl/core";
import { delay } from "../../base/concurrency";
import { messageOf, warning } from "../../base/problem";
import type { ViewerCore } from "../../engine/core";
import type { FeatureParts } from "../../engine/feature";
import { pointerMapping } from "../../engine/input/pointer-position";
import type { Renderer } from "../../engine/render/renderer";
import type { Point } from "../../model/geometry";
import { pickLayers, rootOf } from "./picking";

const POLL_MS = 16;

/** A host's own deck.gl layers over the picture, with what the class Deck would do for them. */
export class HostLayers implements FeatureParts {
  #layers: Layer[] = [];
  /** A layer can be initialised only once, so one that has been dropped, or has lost its context, returns as a clone. */
  readonly #spent = new WeakSet<Layer>();
  readonly #failed = new Set<string>();
  #renderer: Renderer | undefined;
  #pointer: PointerEvent | undefined;
  #hovered: PickingInfo | undefined;
  #animation: number | undefined;

  constructor(private readonly core: ViewerCore) {
    const { shell, clicked, signal } = core;
    for (const type of ["pointermove", "pointerleave"] as const)
      shell.picture.addEventListener(type, (event) => this.#onPointer(event), { signal });
    clicked.on(({ point, event }) => {
      const info = this.objectAt(point);
      info?.layer?.onClick(info, { srcEvent: event });
    });
  }

  set(list: LayersList): void {
    const layers = flatten(list, Boolean) as Layer[];
    // Without a use of VERSION, bundlers drop the module in which deck.gl registers its JSON and image loaders.
    if (!layers.every((layer) => layer instanceof Layer))
      throw new TypeError(
        `setDeckLayers takes a list of layers, made with the @deck.gl/core that zarrscope/deck imports (${VERSION}).`,
      );
    const isKept = (layer: Layer) => layers.includes(layer) && !this.#failed.has(layer.id);
    this.#replace(layers, isKept);
    // A layer that has failed starts afresh, or it would wait for ever for the data that did not come.
    const manager = this.#renderer === this.core.stage.surface.renderer ? this.#renderer?.layerManager : undefined;
    if (this.#failed.size > 0)
      manager?.setLayers(manager.getLayers().filter(({ parent, id }) => !parent && !this.#failed.has(id)));
    this.#failed.clear();
    this.core.session.problems.set("deck_layer_failed", []);
    this.core.stage.redraw();
    this.#animation ??= requestAnimationFrame((time) => this.#tick(time));
  }

  layers(): Layer[] {
    const { renderer } = this.core.stage.surface;
    if (renderer && renderer !== this.#renderer) {
      this.#replace(this.#layers, () => false);
      this.#renderer = renderer;
      renderer.onForeignError = (error, layer) => this.#onError(error, layer);
      renderer.layerManager.context.timeline.play();
    }
    return this.#layers;
  }

  objectAt(point: Point): PickingInfo | undefined {
    const { renderer } = this.core.stage.surface;
    return renderer && pickLayers(renderer, point, "query");
  }

  async settled(): Promise<void> {
    const { stage, signal } = this.core;
    const isLoading = (layer: Layer) => layer.internalState && !layer.isLoaded && !this.#failed.has(layer.id);
    while (!signal.aborted && stage.surface.renderer && (this.#redrawIfStale() || this.#layers.some(isLoading))) {
      await delay(POLL_MS);
      await stage.idle();
    }
  }

  #replace(layers: Layer[], isKept: (layer: Layer) => boolean): void {
    for (const layer of this.#layers) if (layer.internalState && !isKept(layer)) this.#spent.add(layer);
    this.#layers = layers.map((layer) => (this.#spent.has(layer) ? layer.clone({}) : layer));
  }

  /** A layer only sets a flag when its data has arrived or a transition goes on, so the flags are polled. */
  #tick(time: number): void {
    this.#animation = undefined;
    if (this.core.signal.aborted || this.#layers.length === 0) return;
    this.#renderer?.layerManager.context.timeline.update(time);
    // At most one pick a frame, since each draws all pickable layers.
    if (this.#pointer) this.#hover(this.#pointer);
    this.#pointer = undefined;
    this.#redrawIfStale();
    this.#animation = requestAnimationFrame((next) => this.#tick(next));
  }

  #redrawIfStale(): boolean {
    const manager = this.core.stage.surface.renderer?.layerManager;
    const isStale = this.#layers.length > 0 && Boolean(manager?.needsRedraw() || manager?.needsUpdate());
    if (isStale) this.core.stage.redraw();
    return isStale;
  }

  #onPointer(event: PointerEvent): void {
    if (event.buttons === 0 && this.#layers.length > 0) this.#pointer = event;
  }

  #hover(event: PointerEvent): void {
    const { stage, shell, session } = this.core;
    const { renderer } = stage.surface;
    const point = pointerMapping(shell.picture, session.size)(event);
    const info = renderer && event.type === "pointermove" ? pickLayers(renderer, point, "hover") : undefined;
    const left = this.#layers.find(({ id }) => id === this.#hovered?.layer?.id && id !== info?.layer?.id);
    const nothing = { color: null, picked: false, index: -1, object: undefined, x: point[0], y: point[1] };
    const infos = [left && this.#hovered && { ...this.#hovered, ...nothing, layer: left }, info];
    this.#hovered = info;
    for (const own of infos) {
      own?.layer?.updateAutoHighlight(own);
      try {
        own?.layer?.onHover(own, { srcEvent: event });
      } catch (error) {
        reportError(error);
      }
    }
  }

  #onError(error: Error, layer: Layer): void {
    const { id } = rootOf(layer);
    this.#failed.add(id);
    const message = `The page's own layer "${id}" cannot be drawn (${messageOf(error)}).`;
    this.core.session.problems.report(warning("deck_layer_failed", id, message));
  }
}
