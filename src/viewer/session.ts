import { createStore } from "zustand/vanilla";
import type { Camera, Size } from "../model/camera";
import { isCancellation } from "../model/problem";
import { PlateScene } from "../scene/plate-scene";
import { cleanPatch } from "../state/clean-patch";
import { History } from "../state/history";
import { isWhole, merge } from "../state/merge";
import { type Dimension, resolveState } from "../state/resolve";
import { BLANK_STATE, type LayerPatch, type ViewPatch, type ViewState } from "../state/view-state";
import type { HttpOptions } from "../stores/http-request";
import type { Source } from "../stores/source";
import { Loader } from "../tiles/loader";
import { Emitter } from "./emitter";
import { LayerStack } from "./layer-stack";
import type { OpenLayer } from "./open-layer";
import { fittedCamera, leadOf, pixelSize } from "./panes";
import { ProblemLog } from "./problem-log";

/** Room around a fitted picture; with controls, a plate needs more for its row and column names. */
export const PADDING = { bare: 0, image: 12, plate: 30 };
/** These hold whatever is open. */
const LASTING_PROBLEMS = ["webgl_unavailable", "render_failed"];

/** The view state, and the sources it names. */
export class Session {
  readonly state = createStore<ViewState>(() => BLANK_STATE);
  readonly problems = new ProblemLog();
  /** A source has opened, failed or closed, or more is known of it. */
  readonly layersChanged = new Emitter();
  /** There may be something new to draw. */
  readonly dataChanged = new Emitter();
  readonly settled = new Emitter();
  readonly loader = new Loader({
    report: this.problems.report,
    onChange: () => this.dataChanged.emit(),
    onSettled: () => this.settled.emit(),
  });
  readonly history = new History<LayerPatch[]>();
  size: Size = [0, 0];
  readonly #stack: LayerStack;
  /** All that the user, a link or a caller has set. The rest of the state is the store's own. */
  #edits: ViewPatch & { layers: LayerPatch[] } = { layers: [] };

  constructor(
    http: HttpOptions,
    readonly controls: boolean,
  ) {
    this.#stack = new LayerStack(this.loader, {
      queue: this.loader.queue,
      http,
      report: this.problems.report,
      onNews: (news) => this.loader.onNews(news),
      onProgress: () => this.#publish(true),
    });
  }

  get layers(): OpenLayer[] {
    return this.#stack.layers;
  }

  get layerEdits(): LayerPatch[] {
    return this.#edits.layers;
  }

  /** Layers share an axis by its name, and the longest sets its range. */
  get dimensions(): Dimension[] {
    const longest = new Map<string, Dimension>();
    for (const dimension of this.layers.flatMap(({ content }) => content?.dimensions ?? [])) {
      if (dimension.size > (longest.get(dimension.name)?.size ?? -1)) longest.set(dimension.name, dimension);
    }
    return [...longest.values()];
  }

  get plate(): PlateScene | undefined {
    const scene = leadOf(this.layers)?.scene;
    return scene instanceof PlateScene ? scene : undefined;
  }

  /** Whether the camera is still the one that shows everything. */
  get fitting(): boolean {
    return !this.#edits.camera;
  }

  get padding(): number {
    return PADDING[!this.controls ? "bare" : this.plate ? "plate" : "image"];
  }

  /** Replaces all layers. Of `view`'s layers, those past the sources are kept only if they name one of them. */
  open(sources: Source[], view: unknown = {}): Promise<void> {
    this.#reset();
    const patch = this.#clean(view);
    const names = sources.map((source) => this.#stack.nameOf(source));
    const extra = (patch.layers ?? [])
      .slice(names.length)
      .filter(({ source }) => source && (names.length === 0 || names.includes(source)));
    this.#set({ ...patch, layers: [...names.map((source, i) => ({ ...patch.layers?.[i], source })), ...extra] });
    return this.#whenOpen(this.layers);
  }

  add(source: Source): Promise<void> {
    this.setLayers([...this.#edits.layers, { source: this.#stack.nameOf(source) }]);
    return this.#whenOpen(this.layers.slice(-1));
  }

  /** For patches from outside, which may hold anything. */
  setState(input: unknown): void {
    this.problems.set("view_invalid", []);
    this.update(this.#clean(input));
  }

  update(patch: ViewPatch): void {
    const whole = isWhole(patch);
    const before = this.#edits;
    const base = whole ? { layers: [] } : this.#carryOver(patch);
    const edits = merge(base as typeof before, patch);
    // A layer cannot be without a source, and the ones after it keep their order.
    edits.layers = edits.layers.every(({ source }) => source !== undefined)
      ? edits.layers
      : edits.layers.filter(({ source }) => source !== undefined);
    if (patch.layers && this.layers.length > 0 && !this.#stack.keepsAny(edits.layers)) this.#reset();
    else if (patch.layers)
      this.history.record(
        before.layers,
        JSON.stringify(patch.layers, (_, value) => (typeof value === "object" ? value : 0)),
      );
    this.#set(edits);
  }

  /** Replaces the layers' edits, which a patch can only add to. */
  setLayers(layers: LayerPatch[], undoable = true): void {
    if (undoable && this.layers.length > 0) this.history.record(this.#edits.layers, String(performance.now()));
    this.#set({ ...this.#edits, layers });
  }

  /** Shows everything, and keeps doing so as the window changes, until the camera is next moved. */
  fit(): void {
    const { camera: _, ...edits } = this.#edits;
    if (leadOf(this.layers)?.renderings[0]?.level === undefined) this.#set(edits);
    else this.update({ camera: this.fittedCamera() });
  }

  fittedCamera(state = this.state.getState()): Camera {
    return fittedCamera(state, this.layers, this.size, this.padding);
  }

  resize(size: Size): void {
    this.size = size;
    this.#publish(false);
  }

  /** Tries again whatever has failed. */
  retry(): void {
    this.problems.clear(
      ({ severity, code }) => (severity === "error" || code === "gpu_memory_full") && !LASTING_PROBLEMS.includes(code),
    );
    for (const layer of this.layers) layer.forgetFailures();
    this.loader.store.forget(({ state }) => state !== "ready");
    this.#stack.sync(this.#edits.layers, (layer) => !layer.failure);
    this.loader.onNews("changed");
    this.#publish(true);
  }

  destroy(): void {
    this.#stack.sync([]);
    this.loader.destroy();
  }

  #clean(input: unknown): ViewPatch {
    const { patch, problem } = cleanPatch(input);
    if (problem) this.problems.report(problem);
    return patch;
  }

  #reset(): void {
    this.#stack.sync([]);
    this.loader.clear();
    this.history.clear();
    this.problems.clear(({ code }) => !LASTING_PROBLEMS.includes(code));
  }

  /** The edits that still make sense after `patch`. */
  #carryOver(patch: ViewPatch): ViewPatch {
    const state = this.state.getState();
    const layers = this.#edits.layers.map((edits, i) => {
      const [next, now] = [patch.layers?.[i], state.layers[i]!];
      if (next?.source !== undefined && next.source !== now.source) return {};
      if (next?.acquisition === undefined || next.acquisition === now.acquisition || !this.layers[i]!.content)
        return edits;
      // Each acquisition has its own channels.
      const { channels: _, groups: __, ...rest } = edits;
      return rest;
    });
    const replaced =
      state.layers.length > 0 && (patch.layers?.[0]?.source ?? state.layers[0]!.source) !== state.layers[0]!.source;
    if (replaced) return { layers };
    const { camera, ruler, ...rest } = { ...this.#edits, ...(patch.layers && { layers }) };
    const options = merge(state.plate, patch.plate);
    const sameWorld =
      (patch.plane ?? state.plane) === state.plane && String(options.wells) === String(state.plate.wells);
    if (!sameWorld && leadOf(this.layers)) return rest;
    if (JSON.stringify(options) === JSON.stringify(state.plate) || !leadOf(this.layers))
      return { ...rest, camera, ruler };
    if (!camera || !this.plate) return rest;
    // Cells change size with their layout; scaling the camera alike keeps the same wells in view.
    const before = this.plate.arrangement(state.plate).frame.side;
    const ratio = this.plate.arrangement(options).frame.side / before;
    const { center, scale } = state.camera;
    return { ...rest, camera: { center: [center[0] * ratio, center[1] * ratio], scale: scale * ratio } };
  }

  #set(edits: ViewPatch & { layers: LayerPatch[] }): void {
    const before = this.layers;
    if (edits.layers !== this.#edits.layers) this.#stack.sync(edits.layers);
    this.#edits = edits;
    this.#publish(this.layers.length !== before.length || this.layers.some((layer, i) => layer !== before[i]));
  }

  #publish(layersChanged: boolean): void {
    const lead = leadOf(this.layers);
    const rendering = lead?.renderings[0];
    const next = resolveState(this.#edits, {
      dimensions: lead && this.dimensions,
      rendering,
      layers: this.layers.map((layer, i) => layer.state(this.#edits.layers[i]!)),
      fitted: (state) => ({
        ...this.fittedCamera(state),
        ...(rendering?.level !== undefined && { scale: pixelSize(state, lead!, rendering.level) }),
      }),
    });
    const state = keepUnchanged(this.state.getState(), next);
    if (state) this.state.setState(state, true);
    if (layersChanged) this.layersChanged.emit();
  }

  /** Being replaced by a later `open` is no failure. */
  async #whenOpen(layers: OpenLayer[]): Promise<void> {
    for (const result of await Promise.allSettled(layers.map(({ opened }) => opened))) {
      if (result.status === "rejected" && !isCancellation(result.reason)) throw result.reason;
    }
  }
}

/** `next` with each unchanged part taken from `previous`, so that identity tells what changed. Undefined if nothing did. */
function keepUnchanged(previous: ViewState, next: ViewState): ViewState | undefined {
  const keys = Object.keys(next) as (keyof ViewState)[];
  const same = (key: keyof ViewState) =>
    key === "layers"
      ? next.layers.length === previous.layers.length && next.layers.every((layer, i) => layer === previous.layers[i])
      : next[key] === previous[key] || JSON.stringify(next[key]) === JSON.stringify(previous[key]);
  const changed = keys.filter((key) => !same(key));
  return changed.length === 0
    ? undefined
    : { ...previous, ...Object.fromEntries(changed.map((key) => [key, next[key]])) };
}
