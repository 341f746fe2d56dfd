import { createStore } from "zustand/vanilla";
import { Emitter } from "../../base/emitter";
import type { Problem } from "../../base/problem";
import type { HttpOptions } from "../../data/stores/http-request";
import type { Source } from "../../data/stores/source";
import { reopenedNotice } from "../../data/stores/store";
import type { Camera, Size } from "../../model/camera";
import type { Position } from "../opening/opening-plane";
import { PlateScene } from "../scene/plate-scene";
import type { Panels } from "../shell/appearance";
import { dimensionsOfLayers, fittedCamera, leadOf, openingCamera } from "../stage/panes";
import { carryOver, type Opened } from "../state/carry-over";
import { cleanPatch } from "../state/clean-patch";
import { History } from "../state/history";
import { isWhole, merge } from "../state/merge";
import { withoutPlaceholders } from "../state/placeholders";
import { type Dimension, resolveState } from "../state/resolve";
import { BLANK_STATE, type LayerPatch, type ViewPatch, type ViewState } from "../state/view-state";
import { Loader } from "../tiles/loader";
import { LayerStack } from "./layer-stack";
import type { OpenLayer } from "./open-layer";
import type { OpenSource } from "./open-source";
import { canRetry, ProblemLog } from "./problem-log";

export type { Source };

/** Room around a fitted picture; with controls, a plate needs more for its row and column names. */
export const PADDING = { bare: 0, image: 12, plate: 30 };
/** These hold whatever is open. */
const LASTING_PROBLEMS = ["webgl_unavailable", "render_failed"];

const REOPENINGS = { most: 3, withinMs: 20_000 };

/** The view state, and the sources it names. */
export class Session {
  readonly state = createStore<ViewState>(() => BLANK_STATE);
  readonly problems = new ProblemLog();
  /** A source has opened, failed or closed, or more is known of it. */
  readonly layersChanged = new Emitter();
  /** There may be something new to draw. */
  readonly dataChanged = new Emitter();
  /** All that is open is about to be closed. */
  readonly replacing = new Emitter();
  /** The views have all their tiles, though some rest on guesses that are still to be confirmed. */
  readonly whole = new Emitter();
  readonly settled = new Emitter();
  readonly resized = new Emitter();
  readonly loader = new Loader({
    report: this.problems.report,
    onChange: () => this.dataChanged.emit(),
    onPixels: (tile, pixels) => {
      for (const { picture } of this.layers) picture?.onPixels(tile, pixels);
    },
    onWhole: () => {
      this.#judgePictures();
      this.whole.emit();
    },
    onSettled: () => {
      this.#judgePictures();
      for (const { source, content, busy } of this.layers) source.health.firstPictureDone ||= !!content && !busy;
      this.settled.emit();
    },
  });
  readonly history = new History<LayerPatch[]>();
  /** Sheets that the user has dropped, by what stands for them in the state. They outlast a layer's reopening. */
  readonly droppedSheets = new Map<string, File>();
  size: Size = [0, 0];
  readonly #stack: LayerStack;
  #resets = 0;
  #reopenedAt: number[] = [];
  #published: OpenLayer[] = [];
  /** All that the user, a link or a caller has set. The rest of the state is the store's own. */
  #edits: ViewPatch & { layers: LayerPatch[] } = { layers: [] };

  constructor(
    http: HttpOptions,
    readonly panels: Panels,
  ) {
    this.#stack = new LayerStack(this.loader, {
      queue: this.loader.queue,
      http,
      expectCodec: () => this.loader.pool.warm(),
      problems: this.problems,
      onSceneChange: (change) => this.loader.onSceneChange(change),
      onProgress: () => this.#publish(true),
      onFileChanged: (source) => queueMicrotask(() => this.#reopenChanged(source)),
      positionFor: (layer) => (layer === this.layers[0] ? ((this.#edits.position ?? {}) as Position) : undefined),
    });
  }

  /** Whether any of the interface shows. */
  get controls(): boolean {
    return Object.values(this.panels).includes(true);
  }

  get layers(): OpenLayer[] {
    return this.#stack.layers;
  }

  /** A new object whenever the user, a link or a caller has set something. */
  get edits(): ViewPatch {
    return this.#edits;
  }

  get layerEdits(): LayerPatch[] {
    return this.#edits.layers;
  }

  get dimensions(): Dimension[] {
    return dimensionsOfLayers(this.layers);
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
    return PADDING[!this.panels.overlay ? "bare" : this.plate ? "plate" : "image"];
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
    return this.whenOpen();
  }

  add(source: Source): Promise<void> {
    this.setLayers([...this.#edits.layers, { source: this.#stack.nameOf(source) }]);
    return this.whenOpen(this.layers.at(-1)!.source.name);
  }

  /** For patches from outside, which may hold anything. */
  setState(input: unknown): void {
    this.problems.set("view_invalid", []);
    const provisional = this.layers.map(({ picture }) => picture && (picture.busy || !picture.judged));
    const state = this.state.getState();
    const isProvisional = {
      window: (layer: number, channel: number, window: unknown) =>
        provisional[layer] === true &&
        String(window) === String(this.layers[layer]!.defaults?.channels[channel]?.window) &&
        !this.#edits.layers[layer]?.channels?.[channel]?.window,
      index: (axis: string, index: unknown) =>
        provisional[0] === true && index === state.position[axis] && this.#edits.position?.[axis] === undefined,
    };
    this.update(withoutPlaceholders(this.#clean(input), isProvisional));
  }

  update(patch: ViewPatch): void {
    const before = this.#edits;
    const opened: Opened = {
      layers: this.layers.map(({ content }) => content !== undefined),
      cellSide: (options) => this.plate?.arrangement(options).frame.side,
    };
    const base = isWhole(patch) ? { layers: [] } : carryOver(before, this.state.getState(), patch, opened);
    const edits = merge(base as typeof before, patch);
    // A layer cannot be without a source, and the ones after it keep their order.
    edits.layers = edits.layers.every(({ source }) => source !== undefined)
      ? edits.layers
      : edits.layers.filter(({ source }) => source !== undefined);
    if (patch.layers && this.layers.length > 0 && !this.#stack.keepsAny(edits.layers)) this.#reset();
    else if (patch.layers && changesLayers(this.state.getState(), patch)) {
      // Changes to the same settings, whatever their values, are one gesture.
      this.history.record(
        before.layers,
        JSON.stringify(patch.layers, (_, value) => (typeof value === "object" ? value : 0)),
      );
    }
    this.#set(edits);
  }

  /** Takes the other reading that a notice offers, for the layers whose sources have offered it. */
  takeAlternative({ code, alternative }: Problem): void {
    const layers = this.layers.map(({ source }) => (source.offered.has(code) && alternative?.layer) || {});
    this.problems.set(code, []);
    this.update(this.#clean({ layers }));
  }

  /** Replaces the layers' edits, which a patch can only add to. */
  setLayers(layers: LayerPatch[], undoable = true): void {
    if (undoable && this.layers.length > 0) this.history.record(this.#edits.layers, String(performance.now()));
    this.#set({ ...this.#edits, layers });
  }

  /** Shows everything, and keeps doing so as the window changes, until the camera is next moved. */
  fit(): void {
    const { camera: _, ...edits } = this.#edits;
    const lead = leadOf(this.layers);
    const { level, region } = lead?.renderings[0] ?? {};
    if (level === undefined && !region && !lead?.affordable) this.#set(edits);
    else this.update({ camera: this.fittedCamera() });
  }

  fittedCamera(state = this.state.getState()): Camera {
    return fittedCamera(state, this.layers, this.size, this.padding);
  }

  resize(size: Size): void {
    this.size = size;
    this.#publish(false);
    this.resized.emit();
  }

  /** Tries again whatever has failed. */
  retry(): void {
    this.problems.clear((problem) => canRetry(problem) && !LASTING_PROBLEMS.includes(problem.code));
    for (const layer of this.layers) layer.forgetFailures();
    this.loader.store.ceiling = Number.POSITIVE_INFINITY;
    this.loader.store.forget(({ state }) => state !== "ready");
    this.#stack.sync(this.#edits.layers, ({ failure, source }) => !failure && !source.health.needsReopening);
    this.loader.onSceneChange("changed");
    this.#publish(true);
  }

  destroy(): void {
    this.#stack.sync([]);
    this.loader.destroy();
  }

  /** Nothing that was read of a replaced file is kept, lest old and new pixels be shown side by side. */
  #reopenChanged(changed: OpenSource): void {
    if (!this.layers.some(({ source }) => source === changed)) return;
    const now = performance.now();
    this.#reopenedAt = this.#reopenedAt.filter((at) => now - at < REOPENINGS.withinMs);
    // A file that is still being written would be opened for ever. Its error offers Retry.
    if (this.#reopenedAt.length >= REOPENINGS.most) return;
    this.#reopenedAt.push(now);
    this.#stack.sync(this.#edits.layers, ({ source }) => source !== changed);
    this.layers.find(({ source }) => source.name === changed.name)?.source.report(reopenedNotice(changed.name));
    this.loader.onSceneChange("changed");
    this.#publish(true);
  }

  #clean(input: unknown): ViewPatch {
    const { patch, problem } = cleanPatch(input);
    if (problem) this.problems.report(problem);
    return patch;
  }

  #reset(): void {
    this.#resets++;
    this.replacing.emit();
    this.#stack.sync([]);
    this.loader.clear();
    this.history.clear();
    this.droppedSheets.clear();
    this.problems.clear(({ code }) => !LASTING_PROBLEMS.includes(code));
  }

  #set(edits: ViewPatch & { layers: LayerPatch[] }): void {
    if (edits.layers !== this.#edits.layers) this.#stack.sync(edits.layers);
    this.#edits = edits;
    const before = this.#published;
    this.#published = this.layers;
    this.#publish(this.layers.length !== before.length || this.layers.some((layer, i) => layer !== before[i]));
  }

  #publish(layersChanged: boolean): void {
    const lead = leadOf(this.layers);
    const position = this.layers.find(({ content }) => content === lead)?.picture?.plane.position;
    const rendering = position && { channels: {}, ...lead?.renderings[0], position };
    const next = resolveState(this.#edits, {
      dimensions: lead && this.dimensions,
      rendering,
      layers: this.layers.map((layer, i) => layer.state(this.#edits.layers[i]!)),
      fitted: (state) => openingCamera(state, this.layers, this.size, this.padding),
    });
    const state = keepUnchanged(this.state.getState(), next);
    if (state) this.state.setState(state, true);
    if (layersChanged) this.layersChanged.emit();
    // A window that has come from the data, or one that a link no longer sets, brings no new tile to judge by.
    if (this.loader.settled) this.#judgePictures();
  }

  #judgePictures(): void {
    for (const { picture } of this.layers) picture?.judge();
  }

  /** Waits for the layers, or for those of one source, even if a patch has them opened again. Being closed is no failure. */
  async whenOpen(source?: string): Promise<void> {
    const resets = this.#resets;
    const current = () => this.layers.filter((layer) => source === undefined || layer.source.name === source);
    for (
      let layers: OpenLayer[] = [];
      resets === this.#resets && current().some((layer) => !layers.includes(layer));
    ) {
      layers = current();
      const results = await Promise.allSettled(layers.map(({ opened }) => opened));
      const failed = results.find((result, i) => result.status === "rejected" && this.layers.includes(layers[i]!));
      if (failed) throw (failed as PromiseRejectedResult).reason;
    }
  }
}

function changesLayers(state: ViewState, { layers }: ViewPatch): boolean {
  return JSON.stringify(merge(state, { layers }).layers) !== JSON.stringify(state.layers);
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
