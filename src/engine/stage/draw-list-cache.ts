import { containsRect } from "../../model/geometry";
import type { PlaneRequest } from "../../model/plane-request";
import { buildDrawList, type DrawList } from "../tiles/draw-list";
import type { Loader } from "../tiles/loader";
import { type SceneView, visibleRectOf } from "../tiles/target";

/** The old plane stays whole for this long; then the new one replaces it tile by tile. */
const HOLD_MS = 1500;
/** A list is still good enough to draw within this factor of its own zoom. */
const ZOOM_SLACK = 3;

/** The draw list of one layer in one pane. It is rebuilt only when moving it would not do. */
export class DrawListCache {
  list: DrawList | undefined;
  /** When the plane that is being held has to give way. */
  holdUntil: number | undefined;
  #built = { content: "", version: -1, releases: -1 };
  /** The last plane that was on screen whole, and the one wanted since. */
  #shown: PlaneRequest | undefined;
  #wanted: { key: string; since: number } | undefined;

  constructor(private readonly loader: Loader) {}

  /** Whether the list lacks tiles that have arrived, or is of another zoom. */
  isBehind(view: SceneView, version: number): boolean {
    const expired = this.holdUntil !== undefined && performance.now() >= this.holdUntil;
    return version !== this.#built.version || this.list?.origin.scale !== view.camera.scale || expired;
  }

  /** `content` changes whenever anything but the camera does. `refresh` allows a rebuild that could wait. */
  update(view: SceneView, content: string, smooth: boolean, version: number, refresh: boolean): DrawList {
    const { store, plan } = this.loader;
    const zoom = this.list ? this.list.origin.scale / view.camera.scale : 0;
    const usable =
      content === this.#built.content &&
      store.releases === this.#built.releases &&
      zoom < ZOOM_SLACK &&
      zoom > 1 / ZOOM_SLACK &&
      containsRect(this.list!.region, visibleRectOf(view));
    if (usable && !(refresh && this.isBehind(view, version))) return this.list!;

    const { plane } = view.request;
    const key = JSON.stringify(plane);
    if (this.#wanted?.key !== key) this.#wanted = { key, since: performance.now() };
    const comparable = this.#shown?.horizontal === plane.horizontal && this.#shown.vertical === plane.vertical;
    const earlier = comparable && JSON.stringify(this.#shown) !== key ? this.#shown : undefined;
    this.list = buildDrawList(view, store, plan.detail, smooth, earlier);
    this.holdUntil = undefined;
    if (!earlier || this.list.counts.missing === 0) this.#shown = plane;
    else if (performance.now() < this.#wanted.since + HOLD_MS) {
      this.holdUntil = this.#wanted.since + HOLD_MS;
      const held = buildDrawList({ ...view, request: { ...view.request, plane: earlier } }, store, plan.detail, smooth);
      if (held.runs.length > 0) this.list = held;
    }
    this.#built = { content, version, releases: store.releases };
    return this.list;
  }
}
