import type { Cut } from "../../model/cut";
import { containsRect } from "../../model/geometry";
import { buildDrawList, type DrawList } from "../tiles/draw-list";
import type { Loader } from "../tiles/loader";
import { regionOf, type View } from "../tiles/target";

/** The old plane stays whole for this long; then the new one replaces it tile by tile. */
const HOLD_MS = 1500;
/** A list is still good enough to draw within this factor of its own zoom. */
const ZOOM_SLACK = 3;

/** The draw list of one layer in one pane. It is rebuilt only when moving it would not do. */
export class ListKeeper {
  list: DrawList | undefined;
  /** When the plane that is being held has to give way. */
  holdUntil: number | undefined;
  #built = { content: "", version: -1, releases: -1 };
  /** The last plane that was on screen whole, and the one wanted since. */
  #shown: Cut | undefined;
  #wanted: { key: string; since: number } | undefined;

  constructor(private readonly loader: Loader) {}

  /** Whether the list lacks tiles that have arrived, or is of another zoom. */
  isBehind(view: View, version: number): boolean {
    const expired = this.holdUntil !== undefined && performance.now() >= this.holdUntil;
    return version !== this.#built.version || this.list?.origin.scale !== view.camera.scale || expired;
  }

  /** `content` changes whenever anything but the camera does. `refresh` allows a rebuild that could wait. */
  update(view: View, content: string, smooth: boolean, version: number, refresh: boolean): DrawList {
    const { store, plan } = this.loader;
    const zoom = this.list ? this.list.origin.scale / view.camera.scale : 0;
    const usable =
      content === this.#built.content &&
      store.releases === this.#built.releases &&
      zoom < ZOOM_SLACK &&
      zoom > 1 / ZOOM_SLACK &&
      containsRect(this.list!.region, regionOf(view));
    if (usable && !(refresh && this.isBehind(view, version))) return this.list!;

    const { cut } = view.showing;
    const key = JSON.stringify(cut);
    if (this.#wanted?.key !== key) this.#wanted = { key, since: performance.now() };
    const comparable = this.#shown?.horizontal === cut.horizontal && this.#shown.vertical === cut.vertical;
    const earlier = comparable && JSON.stringify(this.#shown) !== key ? this.#shown : undefined;
    this.list = buildDrawList(view, store, plan.detail, smooth, earlier);
    this.holdUntil = undefined;
    if (!earlier || this.list.counts.missing === 0) this.#shown = cut;
    else if (performance.now() < this.#wanted.since + HOLD_MS) {
      this.holdUntil = this.#wanted.since + HOLD_MS;
      const held = buildDrawList({ ...view, showing: { ...view.showing, cut: earlier } }, store, plan.detail, smooth);
      if (held.runs.length > 0) this.list = held;
    }
    this.#built = { content, version, releases: store.releases };
    return this.list;
  }
}
