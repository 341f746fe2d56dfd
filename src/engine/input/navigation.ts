import { ProblemError } from "../../base/problem";
import { type Camera, fitCamera, NEAR_FIT, panBy, type Size, zoomAround } from "../../model/camera";
import { carry, centerOf, clamp, mapPoint, type Point, type WorldRect, widthOf } from "../../model/geometry";
import type { Region } from "../scene/region";
import type { Session } from "../session/session";
import { leadOf, mainRect, pixelSize, requestOf, sizeOf } from "../stage/panes";
import type { ViewPatch } from "../state/view-state";

const LARGEST_PIXEL = 256;
const FURTHEST_OUT = 4;
const SIZE_UNTIL_SHOWN: Size = [800, 600];

/** Moves the camera: freely, and by plate, well and field. */
export class Navigation {
  #focusing = 0;
  #pending: Promise<unknown> = Promise.resolve();
  /** What was fitted while the viewer had no size, as in a closed tab of a portal, and the camera that it got. */
  #unseen: { rect: WorldRect; camera: Camera } | undefined;

  constructor(private readonly session: Session) {
    session.replacing.on(() => this.#focusing++);
    session.resized.on(() => this.#fitUnseen());
  }

  /** Resolves when the last `focus` has moved the camera or failed. */
  get pending(): Promise<unknown> {
    return this.#pending;
  }

  /** The plate of a screen, the well and the field that the view has been zoomed into, outermost first. */
  entered(): Region[] {
    return this.#stepsAt(this.#state.camera.center).filter(({ imagesRect }) => this.#isIn(imagesRect));
  }

  /** Fits a rectangle, even if the viewer gets its size only later. */
  show(rect: WorldRect, patch: ViewPatch = {}): void {
    const camera = this.#fitting(rect);
    this.#unseen = this.#hasSize ? undefined : { rect, camera };
    this.session.update({ ...patch, camera });
  }

  /** Fits a well, an image, or with "" everything. Whatever hides the target is switched off. */
  focus(path: string): Promise<void> {
    const focusing = this.#focus(path.replace(/^\/+|\/+$/g, ""), ++this.#focusing);
    this.#pending = focusing.catch(() => {});
    return focusing;
  }

  /** One step in: plate, well, field, and then twice as close. */
  drillIn(point: Point, screenPoint: Point | undefined): void {
    const next = this.#stepsAt(point).find(({ imagesRect }) => !this.#isIn(imagesRect));
    if (next) this.focus(next.path).catch(() => {});
    else this.zoom(2, screenPoint);
  }

  /** One step out: field, well, everything, and then from a selection of wells to their plate. */
  back(): void {
    const { center, scale } = this.#state.camera;
    const cameras = this.#stepsAt(center).map(({ imagesRect }) => this.#fitting(imagesRect));
    const next = cameras.findLast((camera) => camera.scale > scale * 1.05);
    const fitted = JSON.stringify(this.session.fittedCamera()) === JSON.stringify(this.#state.camera);
    if (next) this.#move(next);
    else if (fitted) this.session.update({ plate: { wells: [] } });
    else this.session.fit();
  }

  /** To the same place in another region, at the same zoom. */
  shift({ rect: from }: Region, { rect: to }: Region): void {
    const { center, scale } = this.#state.camera;
    // The wells of two plates of a screen may differ in size.
    const exact = widthOf(to) / widthOf(from);
    const ratio = Math.abs(exact - 1) < 1e-6 ? 1 : exact;
    this.#move({ center: mapPoint(carry([from.x0, from.y0], [to.x0, to.y0], ratio), center), scale: scale * ratio });
  }

  pan(pixels: Point): void {
    this.#move(panBy(this.#state.camera, pixels));
  }

  /** Above 1 is closer. `anchor` is a point of the main pane; by default its middle. */
  zoom(factor: number, anchor?: Point): void {
    const lead = leadOf(this.session.layers);
    if (!lead) return;
    const { camera } = this.#state;
    const rect = mainRect(this.#state, this.session.size);
    // An entry of a screen may be drawn far smaller than the first.
    const { ownScale, magnification = 1 } = this.session.regionsAt(camera.center).at(-1) ?? {};
    const pixel = typeof ownScale === "object" ? ownScale.pixel * magnification : pixelSize(this.#state, lead, 0);
    const closest = pixel / LARGEST_PIXEL;
    const furthest = this.session.fittedCamera().scale * FURTHEST_OUT;
    const scale = clamp(camera.scale / factor, Math.min(closest, camera.scale), Math.max(furthest, camera.scale));
    this.#move(zoomAround(camera, sizeOf(rect), anchor ?? centerOf(rect), scale));
  }

  get #state() {
    return this.session.state.getState();
  }

  async #focus(path: string, turn: number): Promise<void> {
    const { session } = this;
    await session.whenOpen().catch(() => {});
    const lead = leadOf(session.layers);
    if (path === "") return turn === this.#focusing ? session.fit() : undefined;
    const locate = (plate = this.#state.plate) =>
      lead?.scene.locate({ ...requestOf(this.#state, lead), options: plate }, path);
    const shown = this.#state.plate;
    for (const plate of [shown, { ...shown, wells: [] }, { ...shown, wells: [], field: null }]) {
      const rect = await locate(plate);
      if (turn !== this.#focusing || lead !== leadOf(session.layers)) return;
      if (rect) return this.show(rect, { plate });
    }
    throw new ProblemError("path_not_found", path, `There is no well or image "${path}" in this source.`);
  }

  #fitting(rect: WorldRect): Camera {
    const size = this.#hasSize ? this.session.size : SIZE_UNTIL_SHOWN;
    return fitCamera(rect, sizeOf(mainRect(this.#state, size)), this.session.padding);
  }

  get #hasSize(): boolean {
    return this.session.size.every((side) => side > 0);
  }

  #fitUnseen(): void {
    const unseen = this.#unseen;
    if (!unseen || !this.#hasSize) return;
    this.#unseen = undefined;
    if (JSON.stringify(this.#state.camera) === JSON.stringify(unseen.camera))
      this.session.update({ camera: this.#fitting(unseen.rect) });
  }

  #isIn(rect: WorldRect): boolean {
    return this.#state.camera.scale <= this.#fitting(rect).scale * NEAR_FIT;
  }

  #stepsAt(point: Point): Region[] {
    return this.session.regionsAt(point).filter((region) => "isStep" in region && region.isStep);
  }

  #move(camera: Camera): void {
    this.#focusing++;
    if (leadOf(this.session.layers)) this.session.update({ camera });
  }
}
