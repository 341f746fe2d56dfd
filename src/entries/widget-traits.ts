import { isObject, listOf, objectOf } from "../base/json";
import { toProblem } from "../base/problem";
import type { ViewerCore } from "../engine/core";
import type { Selection } from "./selection";
import type { Viewer } from "./viewer";
import { applySelection } from "./widget-selection";

const TRAITS = ["source", "state", "selection"] as const;
type Trait = (typeof TRAITS)[number];

/** The part of anywidget's model that every host has. */
export interface WidgetModel {
  get(name: Trait): unknown;
  set(name: Trait, value: unknown): void;
  save_changes(): void;
  on(event: string, handler: () => void): void;
  off(event: string, handler: () => void): void;
}

/** A drag changes the view at every frame. The kernel hears of it at most this often, and always of its end. */
const SEND_EVERY_MS = 250;
const USER_EVENTS = ["pointerdown", "keydown", "wheel", "drop", "gesturestart"];

/** The values that views have put in their models, by which a view tells its sibling's word from the kernel's. */
const sentByViews = new WeakSet<object>();

const isFromView = (value: unknown) => isObject(value) && sentByViews.has(value);
const isSame = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);

function sourcesIn(value: unknown): string[] {
  return [value ?? []].flat().flatMap((source) => String(source).trim() || []);
}

/** Keeps one view and its model's traits in step. Of a model's views one speaks, and the others follow in silence. */
export class TraitLink {
  /** Each trait as this view last read or wrote it. */
  readonly #known = new Map<Trait, unknown>();
  readonly #sizes = new ResizeObserver(() => this.#onResize());
  #selection: Selection = { well: null, field: null, object: null };
  #following = false;
  /** Contrast and planes are provisional while a source opens. Sent on, they would come back as choices. */
  #opening: object | undefined;
  /** Selections that are still being carried out. */
  #selecting = 0;
  #waitingForSize: (() => void)[] = [];
  #pause: ReturnType<typeof setTimeout> | undefined;
  #sentState: unknown;
  #unsent = false;
  #closed = false;

  constructor(
    private readonly model: WidgetModel,
    private readonly core: ViewerCore,
    private readonly viewer: Viewer,
  ) {
    for (const trait of TRAITS) {
      this.#known.set(trait, model.get(trait));
      model.on(`change:${trait}`, this.#onChange);
    }
    viewer.on("selection", (selection) => {
      this.#selection = selection;
    });
    core.session.state.subscribe(() => this.#sendSoon());
    for (const type of USER_EVENTS)
      core.shell.root.addEventListener(type, this.#onUse, { capture: true, passive: true, signal: core.signal });
    this.#sizes.observe(core.shell.picture);

    const state = model.get("state");
    this.#following = isFromView(state);
    this.#open(sourcesIn(model.get("source")), state);
    // A whole view already holds its selection, and says more exactly where the camera was.
    const { version, camera } = objectOf(state);
    if (!version || !camera) this.#select(model.get("selection"));
  }

  close(): void {
    if (this.#unsent) this.#send();
    this.#closed = true;
    clearTimeout(this.#pause);
    this.#sizes.disconnect();
    for (const trait of TRAITS) this.model.off(`change:${trait}`, this.#onChange);
  }

  /** Traits that change together count as one change: a source with its state. */
  readonly #onChange = () => queueMicrotask(() => this.#closed || this.#receive());

  readonly #onUse = () => {
    this.#following = false;
    if (!this.#opening || !this.#isOpen) return;
    this.#opening = undefined;
    this.#sendSoon();
  };

  get #isOpen(): boolean {
    const { layers } = this.core.session;
    return layers.some(({ content }) => content) && layers.every(({ content, failure }) => content || failure);
  }

  get #sources(): string[] {
    return this.core.session.state.getState().layers.map(({ source }) => source);
  }

  /** A notebook draws a view before it shows it, and hides those that are scrolled away. */
  get #hasSize(): boolean {
    return this.core.session.size.every((side) => side > 0);
  }

  #receive(): void {
    const changed = TRAITS.filter((trait) => !isSame(this.model.get(trait), this.#known.get(trait)));
    if (changed.length === 0) return;
    for (const trait of changed) this.#known.set(trait, this.model.get(trait));
    // While another source opens, nothing is sent that would supersede the echo of the last one's state.
    const isEcho = this.#opening !== undefined && isSame(this.#known.get("state"), this.#sentState);
    const state = changed.includes("state") && !isEcho ? this.#known.get("state") : undefined;
    const selection = changed.includes("selection") ? this.#known.get("selection") : undefined;
    const sources = sourcesIn(this.#known.get("source"));
    this.#following = isFromView(state) || isFromView(selection);

    if (changed.includes("source") && !isSame(sources, this.#sources)) this.#open(sources, state);
    else if (state !== undefined) {
      this.core.session.setState(state ?? {});
      if (!this.#isOpen) this.#awaitPicture();
    }
    if (!isFromView(selection)) this.#select(selection);
    // At once, or the kernel's echo of an earlier state could undo this change.
    this.#send();
  }

  #open(sources: string[], state: unknown): void {
    // The channels and camera of one source would be false of another.
    const isOfOthers = listOf(objectOf(state).layers).some((layer, i) => {
      const { source } = objectOf(layer);
      return source !== undefined && i < sources.length && source !== sources[i];
    });
    // A failure is shown in the viewer.
    this.core.session.open(sources, (!isOfOthers && state) || {}).catch(() => {});
    this.#awaitPicture();
  }

  async #awaitPicture(): Promise<void> {
    const opening = {};
    this.#opening = opening;
    await this.#whenShown();
    await this.viewer.idle();
    if (this.#opening !== opening) return;
    this.#opening = undefined;
    this.#sendSoon();
  }

  async #select(wanted: unknown): Promise<void> {
    if (!isObject(wanted) || Object.keys(wanted).length === 0) return;
    const { problems } = this.core.session;
    this.#selecting++;
    problems.set("selection_invalid", []);
    await this.#whenShown();
    try {
      if (this.#isOpen) await applySelection(this.viewer, wanted, this.#selection);
    } catch (error) {
      problems.set("selection_invalid", [{ ...toProblem(error, ""), code: "selection_invalid", severity: "warning" }]);
    }
    this.#selecting--;
    this.#sendSoon();
  }

  async #whenShown(): Promise<void> {
    await this.core.session.whenOpen().catch(() => {});
    if (!this.#hasSize) await new Promise<void>((resolve) => this.#waitingForSize.push(resolve));
  }

  #onResize(): void {
    this.core.measure();
    if (!this.#hasSize) return;
    for (const resolve of this.#waitingForSize.splice(0)) resolve();
    this.#sendSoon();
  }

  #sendSoon(): void {
    if (this.#unsent || this.#closed) return;
    this.#unsent = true;
    if (this.#pause === undefined) queueMicrotask(() => this.#unsent && this.#send());
  }

  #send(): void {
    this.#unsent = false;
    if (this.#closed || this.#following || this.#opening || !this.#isOpen || !this.#hasSize) return;
    // What the kernel has just set is answered once it has been taken up.
    if (TRAITS.some((trait) => !isSame(this.model.get(trait), this.#known.get(trait)))) return;
    const values = new Map<Trait, unknown>([["state", this.viewer.getState()]]);
    if (this.#selecting === 0) values.set("selection", structuredClone(this.#selection));
    const sources = this.#sources;
    const source = this.#known.get("source");
    if (!isSame(sources, sourcesIn(source)))
      values.set("source", sources.length > 1 || Array.isArray(source) ? sources : sources[0]);
    const news = [...values].filter(([trait, value]) => !isSame(value, this.#known.get(trait)));
    if (news.length === 0) return;
    for (const [trait, value] of news) {
      if (isObject(value)) sentByViews.add(value);
      this.#known.set(trait, value);
      this.model.set(trait, value);
    }
    this.#sentState = values.get("state");
    this.model.save_changes();
    clearTimeout(this.#pause);
    this.#pause = setTimeout(() => {
      this.#pause = undefined;
      if (this.#unsent) this.#send();
    }, SEND_EVERY_MS);
  }
}
