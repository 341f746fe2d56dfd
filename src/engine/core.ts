import { Emitter } from "../base/emitter";
import type { HttpOptions } from "../data/stores/http-options";
import type { Point } from "../model/geometry";
import type { Feature, FeatureParts } from "./feature";
import { listenForGestures } from "./input/gestures";
import { listenForKeys } from "./input/keyboard";
import { Navigation } from "./input/navigation";
import { createInputState, type Tool } from "./input/tools";
import { Session } from "./session/session";
import { type Appearance, panelsOf } from "./shell/appearance";
import { type NoticeOffer, showNotices } from "./shell/notices";
import { createShell, type Shell } from "./shell/shell";
import type { Pane } from "./stage/panes";
import { PictureSizer } from "./stage/picture-size";
import { Stage } from "./stage/stage";
import { StateSchema } from "./state/state-schema";

export interface Click {
  /** In CSS pixels of the canvas. */
  point: Point;
  pane: Pane;
  world: Point;
  /** With Shift, Ctrl or Cmd. */
  extend: boolean;
  event: PointerEvent;
}

/** The parts of one viewer, wired together. The public `Viewer` and the panels are both built on it. */
export class ViewerCore {
  readonly shell: Shell;
  readonly session: Session;
  readonly stage: Stage;
  readonly navigation: Navigation;
  readonly input = createInputState();
  readonly clicked = new Emitter<Click>();
  /** Files that the user has dropped, and that belong to what is open. */
  readonly dropped = new Emitter<File[]>();
  /** Just before `idle` resolves. */
  readonly idled = new Emitter();
  readonly noticeOffers: NoticeOffer[] = [];
  readonly #started = new Map<Feature, FeatureParts>();
  readonly #sizer: PictureSizer;
  readonly #lifetime = new AbortController();

  constructor(
    host: HTMLElement,
    http: HttpOptions,
    readonly appearance: Appearance,
    readonly features: Feature[],
  ) {
    const { signal } = this.#lifetime;
    this.session = new Session(http, panelsOf(appearance), new StateSchema(features));
    this.session.loader.pool.start();
    this.shell = createShell(host, appearance);
    this.stage = new Stage(this.session, this.shell.picture, () => this.parts);
    this.navigation = new Navigation(this.session);
    for (const feature of features) if (feature.start) this.#started.set(feature, feature.start(this));
    this.session.state.subscribe(() => this.loadWanted());
    showNotices(this.session, this.stage, this.shell, this.noticeOffers, signal);
    listenForGestures(this);
    listenForKeys(this);
    this.#sizer = new PictureSizer(this.shell.picture, () => this.measure(), signal);
    this.measure();
    let source: unknown;
    this.session.layersChanged.on(() => {
      this.loadWanted();
      if (source === this.session.layers[0]?.source) return;
      source = this.session.layers[0]?.source;
      this.input.setState({ tool: null, pointer: null, hint: "" });
      for (const parts of this.#started.values()) parts.reset?.();
    });
    const retryNetwork = () =>
      this.session.problems.list().some(({ code }) => code === "network_error") && this.session.retry();
    window.addEventListener("online", retryNetwork, { signal });
  }

  get signal(): AbortSignal {
    return this.#lifetime.signal;
  }

  /** Of the viewer and of its layers, in the order of the features. */
  get parts(): FeatureParts[] {
    const ofLayers = (feature: Feature) => this.session.layers.flatMap(({ features }) => features.get(feature) ?? []);
    return this.features.flatMap((feature) => [this.#started.get(feature) ?? [], ofLayers(feature)].flat());
  }

  get tools(): Tool[] {
    return this.parts.flatMap(({ tools = [] }) => tools);
  }

  /** What one of this viewer's features gave when it started. */
  partsOf<Parts extends FeatureParts>(feature: Feature<Parts>): Parts {
    return this.#started.get(feature) as Parts;
  }

  /** Loads the features that it takes to draw a state. Never rejects. */
  loadWanted({ layers } = this.session.state.getState()): Promise<unknown> {
    const loads = this.session.layers.flatMap((layer, i) =>
      this.features.map((feature) => layers[i] && feature.isWanted?.(layers[i]) && layer.features.load(feature, this)),
    );
    return Promise.all(loads);
  }

  /** The one way to wait for the picture and all that follows from it. */
  async idle(): Promise<void> {
    this.measure();
    await this.navigation.pending;
    await this.stage.idle();
    await Promise.all(this.parts.map((parts) => parts.settled?.()));
    this.idled.emit();
  }

  /** Takes up the element's size and the screen's pixel ratio, if either has changed. */
  measure(): void {
    const { size, pixelRatio } = this.#sizer.measure();
    const changed = String(size) !== String(this.session.size) || pixelRatio !== this.stage.layout.pixelRatio;
    if (changed && !this.signal.aborted) this.stage.resize(size, pixelRatio);
  }

  destroy(): void {
    if (this.signal.aborted) return;
    this.#lifetime.abort();
    this.stage.destroy();
    this.session.destroy();
    this.shell.remove();
  }
}
