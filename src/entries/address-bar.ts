import { messageOf, warning } from "../base/problem";
import type { HttpOptions } from "../data/stores/http-options";
import type { ViewerCore } from "../engine/core";
import { readLink, writeLink } from "../engine/state/link";
import type { ViewPatch } from "../engine/state/view-state";
import { isForeignLink, loadLinkFollower, loadOtherReading } from "../features/foreign-links";

/** The address follows the view once that rests. Safari allows only a hundred changes in ten seconds. */
const REST_MS = 150;
const LONGEST_WAIT_MS = 2000;

/** A frame shares its history with the page around it, whose Back button is not ours to fill. */
function addEntry(address: string): void {
  history[window.top === window ? "pushState" : "replaceState"](null, "", address);
}

/** Keeps the page's address and the view in step. Each opened source is one entry of the history. */
export class AddressBar {
  #timer: ReturnType<typeof setTimeout> | undefined;
  #waitingSince: number | undefined;
  /** The address is behind the view. */
  #behind = false;
  #pressed = false;
  /** The edits that the address was opened with. */
  #opened: ViewPatch | undefined;
  /** The first source of the history's current entry. */
  #source: string | undefined;
  /** Counts the entries shown, so that a link still being translated can tell that it is no longer wanted. */
  #turn = 0;
  /** Set while another viewer's link is being followed, or another reading of a link is being tried. */
  translating: Promise<void> | undefined;

  constructor(
    private readonly core: ViewerCore,
    private readonly http: HttpOptions,
  ) {
    this.#follow();
    core.session.state.subscribe(() => this.#onChange());
    core.session.layersChanged.on(() => this.#onChange());
    const catchUp = () => this.#behind && !this.#timer && this.#onChange();
    core.stage.drawn.on(catchUp);
    // A release can go unheard, as under a context menu, so moves count too.
    for (const type of ["pointerdown", "pointermove", "pointerup", "pointercancel"] as const) {
      const follow = ({ buttons }: PointerEvent) => {
        this.#pressed = buttons !== 0;
        if (!this.#pressed) catchUp();
      };
      window.addEventListener(type, follow, { capture: true, passive: true });
    }
    window.addEventListener("popstate", () => this.#follow());
    // Neither a click in the address bar nor a script that has waited for the picture may find an older view.
    window.addEventListener("blur", () => this.#behind && this.#write());
    core.idled.on(() => this.#behind && this.#write());
    core.session.replacing.on(() => this.#behind && this.#write());
  }

  link(): string {
    const { session } = this.core;
    const state = session.state.getState();
    // Until something is open, the state holds only stand-ins for what the link gave.
    if (!session.layers.some(({ content }) => content))
      return writeLink(location.href, this.#sources(), readLink(location.href).view as ViewPatch);
    const layers = state.layers.map((layer, i) =>
      session.layers[i]!.content && !session.layers[i]!.busy ? layer : session.layerEdits[i]!,
    );
    return writeLink(location.href, this.#sources(), { ...state, layers });
  }

  /** Opens a source, or with none the start page, as a new entry. */
  navigate(source: string | undefined, focus?: string, view?: unknown): void {
    this.#write();
    addEntry(writeLink(location.href, source ? [source] : [], view as ViewPatch));
    this.#follow();
    if (focus) this.core.navigation.focus(focus).catch(() => {});
  }

  #sources(): string[] {
    return this.core.session.layers.map(({ source }) => source.name);
  }

  #supersede(): void {
    this.#turn++;
    this.translating = undefined;
  }

  #follow(): void {
    this.#supersede();
    if (isForeignLink(new URL(location.href))) this.translating = this.#translate(location.href, this.#turn);
    else this.#open();
  }

  async #translate(address: string, turn: number): Promise<void> {
    const { session } = this.core;
    const superseded = () => turn !== this.#turn;
    const open = (own: string) => {
      history.replaceState(null, "", own);
      this.#open(true, address);
    };
    this.#cancel();
    try {
      const { followForeignLink } = await loadLinkFollower();
      await followForeignLink(address, session, this.http, open, superseded);
    } catch (error) {
      const message = `Only the sources of this link could be followed (${messageOf(error)}). Reload the page.`;
      if (superseded()) return;
      this.#open();
      session.problems.report(warning("link_invalid", "", message));
    }
    if (superseded()) return;
    this.translating = undefined;
    session.layersChanged.emit();
  }

  #open(afresh = false, written = location.href): void {
    const { session } = this.core;
    const { sources, view, problem } = readLink(location.href);
    const turn = this.#turn;
    const stillOpen = view !== undefined && sources.length > 0 && String(sources) === String(this.#sources());
    this.#cancel();
    this.#source = sources[0]?.trim();
    if (stillOpen && !afresh) session.setState(view);
    else session.open(sources, view).catch(() => this.#reconsider(written, turn));
    [this.#source, this.#opened] = [this.#sources()[0], session.edits];
    if (problem) session.problems.report(problem);
  }

  /** A link does not always show whether its source was encoded. Where one reading fails, the other may open. */
  async #reconsider(written: string, turn: number): Promise<void> {
    if (!/[?&]source=[^&?#]*[+%]/.test(written)) return;
    // The sources that did open may still be landing on the link's view.
    if (this.translating) await this.translating;
    if (turn !== this.#turn) return;
    const failed = this.core.session.layers.map(({ failure, source }) => Boolean(failure && !source.folder));
    this.translating = loadOtherReading()
      .then(({ otherReading }) => otherReading(written, failed, this.http))
      .catch(() => undefined)
      .then((link) => {
        if (turn !== this.#turn) return;
        this.translating = undefined;
        if (!link) return;
        history.replaceState(null, "", link);
        this.#follow();
      });
  }

  #onChange(): void {
    const [source] = this.#sources();
    // A link that names its sources only in the view has them in this entry already.
    if (source !== this.#source && !(this.#source === undefined && readLink(location.href).view)) {
      this.#supersede();
      addEntry(writeLink(location.href, this.#sources()));
    }
    this.#source = source;
    this.#behind = true;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    // A new address costs the browser as much as a frame. It waits for the end of a drag, and for the end of loading
    // while the old one still leads to this view.
    if (this.#pressed || (this.core.session.edits === this.#opened && this.core.stage.busy)) return;
    // Playback never rests.
    if (!this.core.session.state.getState().playback) this.#waitingSince = undefined;
    this.#waitingSince ??= performance.now();
    this.#timer = setTimeout(
      () => this.#write(),
      Math.min(REST_MS, this.#waitingSince + LONGEST_WAIT_MS - performance.now()),
    );
  }

  #write(): void {
    this.#cancel();
    if (this.translating) return;
    const link = this.link();
    try {
      if (link !== location.href) history.replaceState(null, "", link);
    } catch {
      // Over the browser's rate limit. The next change writes the address again.
    }
  }

  #cancel(): void {
    clearTimeout(this.#timer);
    [this.#timer, this.#waitingSince, this.#behind] = [undefined, undefined, false];
  }
}
