import type { Source } from "../data/stores/source";
import type { DeepPartial, ViewState } from "../engine/state/view-state";
import { createViewer, type ViewerOptions } from "./create-viewer";
import type { Viewer, ViewerEvents } from "./viewer";

const EVENTS = ["state", "pick", "problem", "selection"] as const;

const comparable = (source: Source) => (source instanceof URL ? source.href : source);
const sourcesOf = ({ source = [] }: ViewerOptions) => [source].flat();
/** What a viewer is given once and for all. */
const fixedPart = ({ controls, theme, zoom, credentials, trustedOrigins, headers }: ViewerOptions) =>
  JSON.stringify([controls, theme, zoom, credentials, trustedOrigins, headers !== undefined]);

/** Keeps a viewer in step with options that change, as props and attributes do. */
export class Embedding {
  viewer: Viewer;
  #options: ViewerOptions;
  readonly #emitted = new WeakSet<object>();

  constructor(
    private readonly element: HTMLElement,
    options: ViewerOptions,
    private readonly emit: <E extends keyof ViewerEvents>(event: E, value: ViewerEvents[E]) => void,
  ) {
    this.#options = options;
    this.viewer = this.#create(options.state);
  }

  /** With `echo`, the state is one that the viewer has just reported, and may have moved on from since. */
  update(options: ViewerOptions, echo = false): void {
    const before = this.#options;
    this.#options = options;
    const [old, sources] = [sourcesOf(before), sourcesOf(options)];
    const reopen = old.length !== sources.length || old.some((one, i) => comparable(one) !== comparable(sources[i]!));
    const changed = !echo && JSON.stringify(options.state) !== JSON.stringify(before.state);
    // What the viewer reported of one source would bring that source back.
    const state = changed || (reopen && !this.#emitted.has(options.state ?? {})) ? options.state : undefined;

    if (fixedPart(options) !== fixedPart(before)) {
      const shown = this.viewer.getState();
      const opened = shown.layers.some(({ channels }) => Object.keys(channels).length > 0);
      this.viewer.destroy();
      this.viewer = this.#create(reopen || opened ? undefined : options.state);
      if (!reopen && opened) this.viewer.setState(shown);
    } else if (reopen) this.viewer.open(sources).catch(() => {});
    if (state !== undefined) this.viewer.setState(state);
  }

  #create(state: DeepPartial<ViewState> | undefined): Viewer {
    // The newest function is used without a new viewer, since tokens expire.
    const headers = this.#options.headers && ((url: URL) => this.#options.headers?.(url) ?? {});
    const viewer = createViewer(this.element, { ...this.#options, state, headers });
    viewer.on("state", (value) => this.#emitted.add(value));
    for (const event of EVENTS) viewer.on(event, (value) => this.emit(event, value));
    return viewer;
  }
}
