import { ProblemError } from "../../base/problem";
import { type Camera, fitCamera, panBy, type Size, zoomAround } from "../../model/camera";
import { centerOf, clamp, containsPoint, distanceTo, type Point, union, type WorldRect } from "../../model/geometry";
import { findWell } from "../../model/plate";
import { cellAt } from "../../model/plate-layout";
import type { WellCell } from "../scene/arrangement";
import type { FieldSlot } from "../scene/well-group";
import { WellScene } from "../scene/well-scene";
import type { Session } from "../session/session";
import { leadOf, mainRect, pixelSize, requestOf, sizeOf } from "../stage/panes";

/** The well and field at a point of the world. */
export interface Spot {
  cell?: WellCell;
  /** What the well's fields cover. */
  wellRect?: WorldRect;
  field?: FieldSlot;
  fieldCount: number;
  /** Below 1 where a well too large for its cell is drawn smaller than life. */
  factor: number;
}

/** The view is "in" a well or field up to this much further out than fitting it. */
const NEAR_FIT = 1.4;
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

  spotAt(point: Point): Spot {
    const { plate, layers } = this.session;
    const lead = leadOf(layers);
    const request = lead && requestOf(this.#state, lead);
    const spot = (slots: FieldSlot[], factor: number) => {
      const field = slots.findLast(({ rect }) => containsPoint(rect, point));
      return { ...(field && { field }), fieldCount: slots.length, factor };
    };
    if (request && lead.scene instanceof WellScene) return spot(lead.scene.slots(request), 1);
    if (!request || !plate) return spot([], 1);
    const { frame, cells } = plate.arrangement(request.options);
    const { row, column } = cellAt(frame.side, point);
    const cell = cells.find((other) => other.row === row && other.column === column);
    if (!cell) return spot([], 1);
    const { slots, factor } = plate.slots(request, cell);
    return { cell, wellRect: union(slots.map(({ rect }) => rect)) ?? cell.rect, ...spot(slots, factor) };
  }

  /** The well and field that the view has been zoomed into. */
  current(): Pick<Spot, "cell" | "field"> {
    const { cell, wellRect, field, fieldCount } = this.spotAt(this.#state.camera.center);
    return {
      ...(cell && this.#isIn(wellRect!) && { cell }),
      ...(field && fieldCount > 1 && this.#isIn(field.rect) && { field }),
    };
  }

  /** Fits a well, an image, or with "" everything. Whatever hides the target is switched off. */
  focus(path: string): Promise<void> {
    const focusing = this.#focus(path.replace(/^\/+|\/+$/g, ""), ++this.#focusing);
    this.#pending = focusing.catch(() => {});
    return focusing;
  }

  /** One step in: plate, well, field, and then twice as close. */
  drillIn(point: Point, screenPoint: Point | undefined): void {
    const { cell, wellRect, field, fieldCount } = this.spotAt(point);
    if (cell && !this.#isIn(wellRect!)) this.focus(cell.well.path);
    else if (field && fieldCount > 1 && !this.#isIn(field.rect)) this.#move(this.#fitting(field.rect));
    else this.zoom(2, screenPoint);
  }

  /** One step out: field, well, everything, and then from a selection of wells to their plate. */
  back(): void {
    const { center, scale } = this.#state.camera;
    const { wellRect, field, fieldCount } = this.spotAt(center);
    const rects = [fieldCount > 1 ? field?.rect : undefined, wellRect].filter((rect) => rect !== undefined);
    const next = rects.map((rect) => this.#fitting(rect)).find((camera) => camera.scale > scale * 1.05);
    const fitted = JSON.stringify(this.session.fittedCamera()) === JSON.stringify(this.#state.camera);
    if (next) this.#move(next);
    else if (fitted) this.session.update({ plate: { wells: [] } });
    else this.session.fit();
  }

  /** To the next well in a direction, at the same zoom and the same place in the well. */
  stepWell(rows: number, columns: number): void {
    const arrangement = this.session.plate?.arrangement(this.#state.plate);
    const { center } = this.#state.camera;
    const [from] = arrangement?.cells.toSorted((a, b) => distanceTo(a.rect, center) - distanceTo(b.rect, center)) ?? [];
    if (!arrangement || !from) return;
    const ahead = ({ row, column }: WellCell) => (row - from.row) * rows + (column - from.column) * columns;
    const aside = ({ row, column }: WellCell) => Math.abs((row - from.row) * columns + (column - from.column) * rows);
    // On a sparse plate the next well may be in another row or column.
    const [to] = arrangement.cells
      .filter((cell) => ahead(cell) > 0)
      .sort((a, b) => aside(a) - aside(b) || ahead(a) - ahead(b));
    if (to) this.#shift(from, to);
  }

  /** Goes to a well: at the present zoom and place if the view is in one, else fitting it. */
  visit(path: string): void {
    const [from, to] = [this.current().cell, this.session.plate?.arrangement(this.#state.plate).cell(path)];
    if (from && to) this.#shift(from, to);
    else this.focus(path);
  }

  /** Whether `text` names a well, which is then visited. */
  visitNamed(text: string): boolean {
    const well = this.session.plate && findWell(this.session.plate.plate, text);
    if (well) this.visit(well.path);
    return well !== undefined;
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
    const [closest, furthest] = [
      pixelSize(this.#state, lead, 0) / LARGEST_PIXEL,
      this.session.fittedCamera().scale * FURTHEST_OUT,
    ];
    const scale = clamp(camera.scale / factor, Math.min(closest, camera.scale), Math.max(furthest, camera.scale));
    this.#move(zoomAround(camera, sizeOf(rect), anchor ?? centerOf(rect), scale));
  }

  /** Steps along an axis that is not shown; under a projection, moves its range. */
  step(axis: string, by: number): void {
    const { position, projection } = this.#state;
    const size = this.session.dimensions.find(({ name }) => name === axis)?.size ?? 1;
    if (projection?.axis === axis) {
      const shift = clamp(by, -projection.from, size - 1 - projection.to);
      this.session.update({ projection: { ...projection, from: projection.from + shift, to: projection.to + shift } });
    } else this.session.update({ position: { [axis]: clamp((position[axis] ?? 0) + by, 0, size - 1) } });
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
      if (!rect) continue;
      const camera = this.#fitting(rect);
      this.#unseen = this.#hasSize ? undefined : { rect, camera };
      return session.update({ plate, camera });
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

  #shift(from: WellCell, to: WellCell): void {
    const { center, scale } = this.#state.camera;
    this.#move({ center: [center[0] + to.rect.x0 - from.rect.x0, center[1] + to.rect.y0 - from.rect.y0], scale });
  }

  #move(camera: Camera): void {
    this.#focusing++;
    if (leadOf(this.session.layers)) this.session.update({ camera });
  }
}
