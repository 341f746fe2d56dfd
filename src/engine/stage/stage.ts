import { delay } from "../../base/concurrency";
import { Emitter } from "../../base/emitter";
import { warning } from "../../base/problem";
import type { Size } from "../../model/camera";
import type { Batch, Frame } from "../render/frame";
import type { Renderer } from "../render/renderer";
import type { Session } from "../session/session";
import type { ViewState } from "../state/view-state";
import type { DrawList } from "../tiles/draw-list";
import type { Stepping } from "../tiles/prefetch";
import type { SceneView } from "../tiles/target";
import { DrawListCache } from "./draw-list-cache";
import { FramePacer } from "./frame-pacer";
import { Palette } from "./palette";
import { type LayerView, layerViews, leadOf, type Pane } from "./panes";
import { Surface } from "./surface";

const LONGEST_GRAPHICS_DELAY_MS = 700;
const FRAME_PATIENCE_MS = 500;

/** Keeps the canvas showing the state. It draws nothing while nothing changes. */
export class Stage {
  readonly surface: Surface;
  readonly palette = new Palette(() => this.#onState());
  /** After each frame, and when loading ends without needing another. */
  readonly drawn = new Emitter();
  panes: Pane[] = [];
  views: LayerView[] = [];
  pixelRatio = 1;
  /** Loaded beside the canvas's own, for a snapshot. */
  #extraViews: SceneView[] = [];
  #contents: string[] = [];
  #cameras = "";
  #keepers: DrawListCache[] = [];
  #seen: ViewState;
  #stepping: Stepping | undefined;
  /** Counts arrivals of data. */
  #version = 0;
  #dirty = false;
  #justSettled = false;
  readonly #pacer = new FramePacer();
  #animation: number | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #waiting: (() => void)[] = [];
  #destroyed = false;

  constructor(
    private readonly session: Session,
    host: HTMLElement,
  ) {
    this.#seen = session.state.getState();
    this.surface = new Surface(host, firstRequests(session), {
      report: session.problems.report,
      onChange: (renderer) => {
        session.loader.store.setSink(renderer?.atlas);
        this.#onLayers();
        if (this.#waiting.length > 0) queueMicrotask(() => this.surface.wake());
      },
      onRepeatedLoss: () => session.loader.stepDown(),
      size: () => this.#devicePixels,
    });
    session.state.subscribe(() => this.#onState());
    session.layersChanged.on(() => this.#onLayers());
    session.dataChanged.on(() => this.#onData());
    session.whole.on(() => this.#onWhole());
    session.settled.on(() => this.#onSettled());
  }

  get busy(): boolean {
    const { session, surface } = this;
    const opening = session.layers.some((layer) => layer.busy);
    return opening || !session.loader.settled || this.palette.busy || (!surface.renderer && !surface.failed);
  }

  resize(size: Size, pixelRatio: number): void {
    this.pixelRatio = pixelRatio;
    this.session.resize(size);
    this.#claimMemory();
    this.#onState();
    // The browser has stretched the old picture, and is about to paint it.
    if (this.surface.renderer) this.#frame();
  }

  idle(): Promise<void> {
    if (this.#destroyed) return Promise.resolve();
    this.surface.wake();
    return new Promise((resolve) => {
      this.#waiting.push(resolve);
      this.session.loader.hurry();
      this.#request();
    });
  }

  /** Loads `views` too for as long as `use` takes. */
  async withViews<T>(views: SceneView[], use: () => Promise<T>): Promise<T> {
    const set = (extra: SceneView[]) => {
      this.#extraViews = extra;
      this.#claimMemory();
      this.#plan(false);
    };
    set([...this.#extraViews, ...views]);
    try {
      await this.idle();
      return await use();
    } finally {
      if (!this.#destroyed) set(this.#extraViews.filter((view) => !views.includes(view)));
    }
  }

  frameOf(views: LayerView[], lists: DrawList[], [width, height]: Size, pixelRatio: number, state: ViewState): Frame {
    const batches = views.map(({ pane, layer, view, labels }, i): Batch => {
      const [settings, open] = [state.layers[layer]!, this.session.layers[layer]];
      const waiting = (channel: number) =>
        open?.picture?.waiting.has(channel) === true && !this.session.layerEdits[layer]?.channels?.[channel]?.window;
      const { opacity, markSaturated } = settings;
      return {
        list: lists[i]!,
        camera: view.camera,
        pane: pane.rect,
        styles: labels ? new Map() : this.palette.styles(settings, waiting),
        labels: labels && open?.annotations?.styles(labels, lists[i]!, settings),
        opacity,
        covers: settings.blending === "cover",
        markSaturated,
      };
    });
    for (const view of views) {
      const { heatMap } = state.layers[view.layer]!.tables;
      const wash = this.session.layers[view.layer]?.annotations?.heatMap.batch(heatMap, view);
      if (wash) batches.push(wash);
    }
    return {
      width: Math.max(1, Math.round(width * pixelRatio)),
      height: Math.max(1, Math.round(height * pixelRatio)),
      pixelRatio,
      batches,
    };
  }

  destroy(): void {
    this.#destroyed = true;
    clearTimeout(this.#timer);
    cancelAnimationFrame(this.#animation ?? 0);
    this.session.loader.store.setSink(undefined);
    this.surface.destroy();
    for (const resolve of this.#waiting.splice(0)) resolve();
  }

  get #devicePixels(): Size {
    return this.session.size.map((side) => Math.round(side * this.pixelRatio)) as Size;
  }

  #claimMemory(): void {
    const extra = this.#extraViews.map(({ size: [width, height], pixelRatio }) => width * height * pixelRatio ** 2);
    const [width, height] = this.#devicePixels;
    this.session.loader.memory.setPixels(width * height + Math.max(0, ...extra));
  }

  #onLayers(): void {
    const dtype = leadOf(this.session.layers)?.dtype;
    if (dtype) this.surface.renderer?.prepare(dtype);
    this.#onState();
  }

  #onState(): void {
    if (this.#destroyed) return;
    const { session } = this;
    const state = session.state.getState();
    ({ panes: this.panes, views: this.views } = layerViews(state, session.layers, session.size, this.pixelRatio));
    const contents = this.views.map(({ layer, pane, labels, view: { request, channels, size, pixelRatio } }) =>
      JSON.stringify([
        session.layers[layer]!.content!.scene.context.id,
        pane.side && pane.anchor?.pyramid.id,
        request,
        labels,
        channels,
        size,
        pixelRatio,
        state.interpolation,
      ]),
    );
    const cameras = JSON.stringify(this.panes.map(({ camera }) => camera));
    const changed = String(contents) !== String(this.#contents);
    if (state.position !== this.#seen.position || state.playback !== this.#seen.playback)
      this.#stepping = steppingOf(this.#seen, state, session);
    session.problems.set("lut_unknown", this.palette.unknownTables(state.layers));
    const replan = changed || cameras !== this.#cameras;
    [this.#contents, this.#cameras, this.#seen] = [contents, cameras, state];
    if (replan) {
      this.#pacer.restart();
      this.#plan(!changed);
    }
    this.#dirty = true;
    this.#request();
  }

  #plan(moved: boolean): void {
    this.session.loader.setViews([...this.views.map(({ view }) => view), ...this.#extraViews], {
      moved,
      stepping: this.#stepping,
    });
  }

  #onData(): void {
    this.#version++;
    // The side planes follow an image that may only now have its place.
    if (this.#seen.threePlanes && this.panes.length === 1) this.#onState();
    this.#requestAt(this.#pacer.dueAt);
  }

  #onWhole(): void {
    this.#pacer.onWhole();
    this.#request();
  }

  #onSettled(): void {
    this.#justSettled = true;
    this.#pacer.restart();
    // Counts of absent tiles are of the view that the list was built for.
    if (this.#keepers.some(({ list }) => list?.counts.absent)) this.#version++;
    if (this.#seen.threePlanes) this.#onState();
    this.#request();
  }

  #requestAt(time: number): void {
    if (time <= performance.now()) this.#request();
    else this.#timer ??= setTimeout(() => this.#request(), time - performance.now());
  }

  #request(): void {
    if (this.#destroyed) return;
    clearTimeout(this.#timer);
    // Hidden tabs and frames that are off screen get no animation frames, but `idle` and snapshots must still finish.
    const patience = document.hidden ? 0 : this.#waiting.length > 0 ? FRAME_PATIENCE_MS : undefined;
    this.#timer = patience === undefined ? undefined : setTimeout(() => this.#frame(), patience);
    this.#animation ??= requestAnimationFrame(() => this.#frame());
  }

  #frame(): void {
    cancelAnimationFrame(this.#animation ?? 0);
    clearTimeout(this.#timer);
    [this.#animation, this.#timer] = [undefined, undefined];
    const { session, views } = this;
    const { renderer, failed } = this.surface;
    const startedAt = performance.now();
    const refresh = startedAt >= this.#pacer.dueAt || session.loader.settled;
    // Listing a large plate's quads takes long, even when none has a tile.
    const blank = !this.surface.shown && this.busy && session.loader.store.empty;
    const behind = () => !blank && views.some(({ view }, i) => this.#keepers[i]?.isBehind(view, this.#version) ?? true);
    let drew = false;
    if (renderer && !failed && (this.#dirty || (refresh && behind()) || (!this.surface.shown && !this.busy))) {
      this.#keepers = views.map((_, i) => this.#keepers[i] ?? new DrawListCache(session.loader));
      const smooth = this.#seen.interpolation === "smooth";
      const lists = (blank ? [] : views).map(({ view }, i) =>
        this.#keepers[i]!.update(view, this.#contents[i]!, smooth, this.#version, refresh),
      );
      const quads = lists.reduce((sum, list) => sum + list.quads.length / list.floatsPerQuad, 0);
      this.#dirty = false;
      if (quads > 0 || this.surface.shown || !this.busy)
        this.surface.draw(this.frameOf(views, lists, session.size, this.pixelRatio, this.#seen));
      if (refresh && quads > 0 && !session.loader.settled) this.#measure(renderer, startedAt);
      drew = true;
    }
    const ended = this.#justSettled && !this.busy;
    if (ended) this.#justSettled = false;
    if (drew || ended) this.drawn.emit();
    if (!this.busy) this.#explain(this.#keepers.flatMap(({ list }) => list ?? []));
    // Whoever waits is told a frame after the last one, when that is on screen.
    if (!this.busy && !drew) for (const resolve of this.#waiting.splice(0)) resolve();
    if (!renderer || this.surface.failed) return;
    if (this.#dirty || (drew && !this.busy && this.#waiting.length > 0)) this.#request();
    else if (behind()) this.#requestAt(this.#pacer.dueAt);
    else for (const { holdUntil } of this.#keepers) if (holdUntil) this.#requestAt(holdUntil);
  }

  async #measure(renderer: Renderer, startedAt: number): Promise<void> {
    this.#pacer.onRefresh(startedAt);
    await renderer.finished();
    this.#pacer.onCost(performance.now() - startedAt);
    // The next frame was put off until now.
    if (this.#animation !== undefined) return;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#requestAt(this.#waiting.length > 0 && !this.busy ? 0 : this.#pacer.dueAt);
  }

  /** Says why a finished picture is blank, or coarser than it might be. */
  #explain(lists: DrawList[]): void {
    const { problems, loader } = this.session;
    const blank = lists.some(({ counts }) => counts.absent > 0) && lists.every(({ counts }) => counts.stored === 0);
    const absent =
      "No chunk is stored for this view at this resolution, so it shows the fill value. Zoom in or out, or try another plane; if there should be data, check that the store was copied whole.";
    problems.set("chunks_absent", blank ? [warning("chunks_absent", "", absent)] : []);
    const reduced =
      "The picture is shown below full detail to fit in graphics memory. Hide some channels, or make the window smaller.";
    problems.set("detail_reduced", loader.plan.detail.coarsen > 1 ? [warning("detail_reduced", "", reduced)] : []);
  }
}

/** Resolves once the first chunks have been asked for, or it is clear that they will not be soon. */
function firstRequests({ loader }: Session): Promise<unknown> {
  return Promise.race([loader.chunks.started.then(() => delay(0)), delay(LONGEST_GRAPHICS_DELAY_MS)]);
}

function steppingOf(before: ViewState, now: ViewState, session: Session): Stepping | undefined {
  if (now.playback) {
    const { axis } = now.playback;
    return { axis, stride: 1, wrapAt: session.dimensions.find(({ name }) => name === axis)?.size ?? 1 };
  }
  const moved = Object.keys(now.position).filter(
    (axis) => axis in before.position && now.position[axis] !== before.position[axis],
  );
  if (moved.length !== 1) return undefined;
  return { axis: moved[0]!, stride: Math.sign(now.position[moved[0]!]! - before.position[moved[0]!]!) };
}
