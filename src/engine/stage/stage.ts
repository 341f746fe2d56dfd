import { delay } from "../../base/concurrency";
import { Emitter } from "../../base/emitter";
import { warning } from "../../base/problem";
import type { Size } from "../../model/camera";
import type { FeatureParts } from "../feature";
import type { Renderer } from "../render/renderer";
import type { Session } from "../session/session";
import type { ViewState } from "../state/view-state";
import type { DrawList } from "../tiles/draw-list";
import type { Stepping } from "../tiles/prefetch";
import { DrawListCache } from "./draw-list-cache";
import { frameOf } from "./frame-of";
import { FramePacer } from "./frame-pacer";
import { Palette } from "./palette";
import { type Layout, layoutOf, leadOf } from "./panes";
import { Surface } from "./surface";

const LONGEST_GRAPHICS_DELAY_MS = 700;
const FRAME_PATIENCE_MS = 500;

/** Keeps the canvas showing the state. It draws nothing while nothing changes. */
export class Stage {
  readonly surface: Surface;
  readonly palette = new Palette(() => this.#onState());
  /** After each frame, and when loading ends without needing another. */
  readonly drawn = new Emitter();
  /** As `drawn`, while there is nothing more to wait for. */
  readonly completed = new Emitter();
  /** A feature has something else to draw over the panes, though the picture stays. */
  readonly overlayChanged = new Emitter();
  layout: Layout;
  #pixelRatio = 1;
  readonly #offScreen = new Set<Layout>();
  #contents: string[] = [];
  #cameras = "";
  #lists: DrawListCache[] = [];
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
    private readonly parts: () => FeatureParts[],
  ) {
    this.layout = layoutOf(session.state.getState(), [], [0, 0], 1);
    this.surface = new Surface(host, firstRequests(session), {
      report: session.problems.report,
      onChange: (renderer) => {
        session.loader.store.setSink(renderer?.resources.atlas);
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
    this.#pixelRatio = pixelRatio;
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

  /** Loads the tiles of another layout beside the screen's, until the returned function is called. */
  alsoLoad(layout: Layout): () => void {
    const replan = () => {
      this.#claimMemory();
      this.#plan(false);
    };
    this.#offScreen.add(layout);
    replan();
    return () => this.#offScreen.delete(layout) && !this.#destroyed && replan();
  }

  /** For a change that only a feature knows of. */
  redraw(): void {
    this.#dirty = true;
    this.#request();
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
    return this.session.size.map((side) => Math.round(side * this.#pixelRatio)) as Size;
  }

  #claimMemory(): void {
    const extra = [...this.#offScreen].map(({ size, pixelRatio }) => size[0] * size[1] * pixelRatio ** 2);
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
    const before = this.layout.state;
    this.layout = layoutOf(state, session.layers, session.size, this.#pixelRatio);
    const contents = this.layout.views.map(
      ({ openLayer, pane, addedAs, view: { request, channels, size, pixelRatio } }) =>
        JSON.stringify([
          openLayer.content!.scene.context.id,
          pane.side && pane.anchor?.pyramid.id,
          request,
          addedAs,
          channels,
          size,
          pixelRatio,
          state.interpolation,
        ]),
    );
    const cameras = JSON.stringify(this.layout.panes.map(({ camera }) => camera));
    const changed = String(contents) !== String(this.#contents);
    if (state.position !== before.position || state.playback !== before.playback)
      this.#stepping = steppingOf(before, state, session);
    session.problems.set("lut_unknown", this.palette.unknownTables(state.layers));
    const replan = changed || cameras !== this.#cameras;
    this.#contents = contents;
    this.#cameras = cameras;
    if (replan) {
      this.#pacer.restart();
      this.#plan(!changed);
    }
    this.redraw();
  }

  #plan(moved: boolean): void {
    const views = [this.layout, ...this.#offScreen].flatMap((layout) => layout.views.map(({ view }) => view));
    this.session.loader.setViews(views, { moved, stepping: this.#stepping });
  }

  #onData(): void {
    this.#version++;
    // The side planes follow an image that may only now have its place.
    if (this.layout.state.threePlanes && this.layout.panes.length === 1) this.#onState();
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
    if (this.#lists.some(({ list }) => list?.counts.absent)) this.#version++;
    if (this.layout.state.threePlanes) this.#onState();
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
    this.#animation = undefined;
    this.#timer = undefined;
    const { session, layout } = this;
    const { views } = layout;
    const { renderer, failed } = this.surface;
    const startedAt = performance.now();
    const refresh = startedAt >= this.#pacer.dueAt || session.loader.settled;
    // Listing a large plate's quads takes long, even when none has a tile.
    const blank = !this.surface.shown && this.busy && session.loader.store.empty;
    const behind = () => !blank && views.some(({ view }, i) => this.#lists[i]?.isBehind(view, this.#version) ?? true);
    let drew = false;
    if (renderer && !failed && (this.#dirty || (refresh && behind()) || (!this.surface.shown && !this.busy))) {
      this.#lists = views.map((_, i) => this.#lists[i] ?? new DrawListCache(session.loader));
      const smooth = this.layout.state.interpolation === "smooth";
      const listed = (blank ? [] : views).map((own, i) => ({
        ...own,
        list: this.#lists[i]!.update(own.view, this.#contents[i]!, smooth, this.#version, refresh),
      }));
      const hasQuads = listed.some(({ list }) => list.quads.length > 0);
      this.#dirty = false;
      if (hasQuads || this.surface.shown || !this.busy)
        this.surface.draw(frameOf({ ...layout, views: listed }, session, this.palette, this.parts()));
      if (refresh && hasQuads && !session.loader.settled) this.#measure(renderer, startedAt);
      drew = true;
    }
    const ended = this.#justSettled && !this.busy;
    if (ended) this.#justSettled = false;
    if (drew || ended) this.drawn.emit();
    if ((drew || ended) && !this.busy) this.completed.emit();
    if (!this.busy) this.#explain(this.#lists.flatMap(({ list }) => list ?? []));
    // Whoever waits is told a frame after the last one, when that is on screen.
    if (!this.busy && !drew) for (const resolve of this.#waiting.splice(0)) resolve();
    if (!renderer || this.surface.failed) return;
    if (this.#dirty || (drew && !this.busy && this.#waiting.length > 0)) this.#request();
    else if (behind()) this.#requestAt(this.#pacer.dueAt);
    else for (const { holdUntil } of this.#lists) if (holdUntil) this.#requestAt(holdUntil);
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
