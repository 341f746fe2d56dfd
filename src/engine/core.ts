import { Emitter } from "../base/emitter";
import type { HttpOptions } from "../data/stores/http-request";
import { LabelFinder } from "../features/labels/finder";
import { drivePlayback } from "../features/planes/playback";
import type { Point } from "../model/geometry";
import { listenForGestures } from "./input/gestures";
import { listenForKeys } from "./input/keyboard";
import { Navigation } from "./input/navigation";
import { createTools } from "./input/tools";
import { Session } from "./session/session";
import { type Appearance, panelsOf } from "./shell/appearance";
import { type NoticeOffer, showNotices } from "./shell/notices";
import { createShell, type Shell } from "./shell/shell";
import { PictureSizer } from "./stage/picture-size";
import { Stage } from "./stage/stage";

export interface Click {
  /** In CSS pixels of the canvas. */
  point: Point;
  world: Point;
  /** With Shift, Ctrl or Cmd. */
  extend: boolean;
}

/** The parts of one viewer, wired together. The public `Viewer` and the panels are both built on it. */
export class ViewerCore {
  readonly shell: Shell;
  readonly session: Session;
  readonly stage: Stage;
  readonly navigation: Navigation;
  readonly tools = createTools();
  readonly clicked = new Emitter<Click>();
  /** Just before `idle` resolves. */
  readonly idled = new Emitter();
  readonly noticeOffers: NoticeOffer[] = [];
  readonly #labels: LabelFinder;
  readonly #sizer: PictureSizer;
  readonly #lifetime = new AbortController();

  constructor(
    host: HTMLElement,
    http: HttpOptions,
    readonly appearance: Appearance,
  ) {
    const { signal } = this.#lifetime;
    this.session = new Session(http, panelsOf(appearance));
    this.session.loader.pool.start();
    this.shell = createShell(host, appearance);
    this.stage = new Stage(this.session, this.shell.picture);
    this.navigation = new Navigation(this.session);
    this.#labels = new LabelFinder(this);
    showNotices(this.session, this.stage, this.shell, this.noticeOffers, signal);
    listenForGestures(this, this.shell.picture, signal);
    listenForKeys(this, this.shell.root, signal);
    signal.addEventListener("abort", drivePlayback(this.session, this.stage));
    this.#sizer = new PictureSizer(this.shell.picture, () => this.measure(), signal);
    this.measure();
    let source: unknown;
    this.session.layersChanged.on(() => {
      if (source !== this.session.layers[0]?.source) this.tools.setState(this.tools.getInitialState());
      source = this.session.layers[0]?.source;
    });
    const retryNetwork = () =>
      this.session.problems.list().some(({ code }) => code === "network_error") && this.session.retry();
    window.addEventListener("online", retryNetwork, { signal });
  }

  get signal(): AbortSignal {
    return this.#lifetime.signal;
  }

  async idle(): Promise<void> {
    this.measure();
    await this.navigation.pending;
    await this.stage.idle();
    await this.#labels.list();
    this.idled.emit();
  }

  /** Takes up the element's size and the screen's pixel ratio, if either has changed. */
  measure(): void {
    const { size, pixelRatio } = this.#sizer.measure();
    const changed = String(size) !== String(this.session.size) || pixelRatio !== this.stage.pixelRatio;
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
