import { createStore, type StoreApi } from "zustand/vanilla";
import { Emitter } from "../../base/emitter";
import type { Problem } from "../../base/problem";
import type { HttpOptions } from "../../data/stores/http-options";
import type { Source } from "../../data/stores/source";
import { reopenedNotice } from "../../data/stores/store";
import type { Camera, Size } from "../../model/camera";
import type { Point, WorldRect } from "../../model/geometry";
import type { Dimension } from "../../model/plane-request";
import type { Screen } from "../../model/screen";
import type { Position } from "../opening/opening-plane";
import type { Region, RegionOf } from "../scene/region";
import type { Panels } from "../shell/appearance";
import { fittedCamera, openingCamera } from "../stage/cameras";
import { dimensionsOfLayers, leadOf, requestOf } from "../stage/panes";
import { carryOver, type Opened } from "../state/carry-over";
import { changesLayers, keepUnchanged } from "../state/changes";
import { cleanPatch } from "../state/clean-patch";
import { History } from "../state/history";
import { isWhole, merge } from "../state/merge";
import { withoutPlaceholders } from "../state/placeholders";
import { resolveState } from "../state/resolve";
import type { StateSchema } from "../state/state-schema";
import type { LayerPatch, LayerState, ViewPatch, ViewState } from "../state/view-state";
import { Loader } from "../tiles/loader";
import { anchored } from "./camera-anchor";
import { LayerStack } from "./layer-stack";
import type { OpenLayer } from "./open-layer";
import type { OpenSource } from "./open-source";
import { canRetry, ProblemLog } from "./problem-log";

/** Room around a fitted picture; with controls, a plate needs more for its row and column names. */
export const PADDING = { bare: 0, image: 12, plate: 30 };
/** These hold whatever is open. */
const LASTING_PROBLEMS = ["webgl_unavailable", "render_failed"];

const REOPENINGS = { most: 3, withinMs: 20_000 };

/** The view state, and the sources it names. */
export class Session {
  readonly state: StoreApi<ViewState>;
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
    readonly schema: StateSchema,
  ) {
    this.state = createStore(() => schema.blankState);
    this.#stack = new LayerStack(this.loader, {
      queue: this.loader.queue,
      http,
      schema,
      expectWebAssembly: () => this.loader.pool.warm(),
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

  /** Set where the first open layer is a screen. */
  get screen(): Screen | undefined {
    const root = leadOf(this.layers)?.scene.context.dataset.root;
    return root?.kind === "screen" ? root.screen : undefined;
  }

  /** The regions of the first open layer that hold a point of the world, outermost first. */
  regionsAt(point: Point): Region[] {
    const lead = leadOf(this.layers);
    return lead?.scene.regionsAt?.(requestOf(this.state.getState(), lead), point) ?? [];
  }

  /** Its regions of one kind that `area` touches, or all of them. */
  regionsIn<Kind extends Region["kind"]>(kind: Kind, area?: WorldRect, state = this.state.getState()) {
    const lead = leadOf(this.layers);
    return (lead?.scene.regionsIn?.(requestOf(state, lead), kind, area) ?? []) as RegionOf<Kind>[];
  }

  /** Whether the camera is still the one that shows everything. */
  get fitting(): boolean {
    return !this.#edits.camera;
  }

  get padding(): number {
    const kind = leadOf(this.layers)?.scene.context.dataset.root.kind;
    const isPlate = kind === "plate" || kind === "screen";
    return PADDING[!this.panels.overlay ? "bare" : isPlate ? "plate" : "image"];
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
    this.update(withoutPlaceholders(this.schema, this.#clean(input), isProvisional));
  }

  update(patch: ViewPatch): void {
    const before = this.#edits;
    const { camera, cameraAnchor } = this.state.getState();
    const opened: Opened = {
      isInEntry: !!cameraAnchor && (cameraAnchor.rect[2] - cameraAnchor.rect[0]) / camera.scale >= this.size[0] / 3,
      layers: this.layers.map(({ content }) => content !== undefined),
      cellSide: (plate) => this.regionsIn("plate", undefined, { ...this.state.getState(), plate })[0]?.cellSide,
    };
    const base = isWhole(patch) ? { layers: [] } : carryOver(this.schema, before, this.state.getState(), patch, opened);
    // A camera that comes without an anchor is meant for the layout as it is now.
    const { cameraAnchor: _, ...unanchored } = base as typeof before;
    const edits = merge(patch.camera ? unanchored : (base as typeof before), patch);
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

  stateOf(layer: OpenLayer): LayerState {
    return this.state.getState().layers[this.layers.indexOf(layer)] ?? this.schema.blankLayer;
  }

  /** Replaces some of one layer's edits. Changes to one `subject` in quick succession are undone together. */
  editLayer(layer: OpenLayer, subject: string, change: (edits: LayerPatch) => LayerPatch): void {
    const { layers } = this.#edits;
    this.history.record(layers, subject);
    this.setLayers(
      layers.map((edits, i) => (this.layers[i] === layer ? { ...edits, ...change(edits) } : edits)),
      false,
    );
  }

  undo(): void {
    const layers = this.history.undo(this.#edits.layers);
    if (layers) this.setLayers(layers, false);
  }

  redo(): void {
    const layers = this.history.redo(this.#edits.layers);
    if (layers) this.setLayers(layers, false);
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
    const { patch, problem } = cleanPatch(this.schema, input);
    if (problem) this.problems.report(problem);
    return patch;
  }

  #reset(): void {
    this.#resets++;
    this.replacing.emit();
    this.#stack.sync([]);
    this.loader.clear();
    this.history.clear();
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
    const resolve = () =>
      resolveState(this.schema, this.#edits, {
        dimensions: lead && this.dimensions,
        rendering,
        layers: this.layers.map((layer, i) => layer.state(this.#edits.layers[i]!)),
        fitted: (state) => openingCamera(state, this.layers, this.size, this.padding),
      });
    let next = resolve();
    if (this.screen) {
      const entriesIn = (area?: WorldRect) => this.regionsIn("entry", area, next);
      const { edits, problem } = anchored(this.#edits, next.camera, entriesIn, this.schema.worldKeys);
      if (problem) this.problems.report(problem);
      if (edits !== this.#edits) {
        this.#edits = edits;
        next = resolve();
      }
    }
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
