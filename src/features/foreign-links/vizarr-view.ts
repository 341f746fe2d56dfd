// vizarr's camera in our world. The two lay wells and fields out differently, so the way leads through a pixel.

import { numberOf } from "../../base/json";
import { joinPath } from "../../base/path";
import type { PlateRegion } from "../../engine/scene/region";
import type { Session } from "../../engine/session/session";
import { requestOf } from "../../engine/stage/panes";
import type { LayerPatch, ViewPatch } from "../../engine/state/view-state";
import {
  clamp,
  containsPoint,
  heightOf,
  invert,
  mapPoint,
  type Point,
  type Transform,
  widthOf,
} from "../../model/geometry";
import { type ImageInfo, levelTransform } from "../../model/image";
import type { FieldEntry } from "../../model/plate";
import { pitchOf } from "../../model/plate-layout";

export interface VizarrView {
  target: Point;
  /** vizarr's world units per CSS pixel. */
  scale: number;
}

/** Between the cells of vizarr's grids, in their pixels. */
const SPACER = 5;
/** A view of at least this many wells each way is a view of the plate, rather than of one field. */
const PLATE_VIEW_WELLS = 2;

const OUTSIDE = "it is outside the data";
const contentOf = (session: Session) => session.layers[0]!.content!;
const planeOf = ({ roles }: ImageInfo, values: number[]): Point => [values[roles.x] ?? 1, values[roles.y] ?? 1];

/** From pixel corners to vizarr's world, which heeds the first level's own transformations and no others. */
async function vizarrPlacement(session: Session, image: ImageInfo): Promise<Transform> {
  const { dataset } = contentOf(session).scene.context;
  const written = image.axesFrom ? undefined : await dataset.documents?.firstLevelAsWritten();
  const part = (type: "scale" | "translation", otherwise: number) =>
    [image.roles.x, image.roles.y].map((axis) => numberOf(written?.[type][axis]) ?? otherwise) as Point;
  const [[sx, sy], [tx, ty]] = [part("scale", 1), part("translation", 0)];
  return { sx, sy, tx, ty };
}

async function inImage(session: Session, { target, scale }: VizarrView): Promise<ViewPatch> {
  const { image, shape } = contentOf(session).samples[0]!;
  const [width, height] = planeOf(image, shape);
  const placement = await vizarrPlacement(session, image);
  const ours = levelTransform(image, 0, image.roles.x, image.roles.y);
  // Older links count pixels, and nothing in a link tells its age.
  const [pixel, pixels] =
    (
      [
        [mapPoint(invert(placement), target), scale / placement.sx],
        [target, scale],
      ] as const
    ).find(([point]) => containsPoint({ x0: 0, y0: 0, x1: width, y1: height }, point)) ?? [];
  if (!pixel || !pixels) throw new Error(OUTSIDE);
  return { camera: { center: mapPoint(ours, pixel), scale: Math.abs(pixels * ours.sx) } };
}

/** The view of one cell of vizarr's grid, which shows the image at `path` at `size`. */
async function inField(session: Session, path: string, field: FieldEntry, size: Point, cell: Point, view: VizarrView) {
  const content = contentOf(session);
  const [rect, image] = await Promise.all([
    content.scene.locate(requestOf(session.state.getState(), content), path),
    content.scene.context.dataset.image(path),
  ]);
  if (!rect) throw new Error(`${path} cannot be read`);
  const signs = planeOf(image, image.levels[0]!.scale);
  const [x, y] = [0, 1].map((axis) => {
    const fraction = (view.target[axis]! - cell[axis]! * (size[axis]! + SPACER)) / size[axis]!;
    return signs[axis]! < 0 ? 1 - fraction : fraction;
  }) as Point;
  const center: Point = [rect.x0 + x * widthOf(rect), rect.y0 + y * heightOf(rect)];
  return {
    camera: { center, scale: (view.scale * widthOf(rect)) / size[0] },
    ...(field.acquisition !== undefined && { layers: [{ acquisition: field.acquisition }] }),
  };
}

async function sizeOf(session: Session, path: string, level: 0 | -1): Promise<Point> {
  const { dataset } = contentOf(session).scene.context;
  const image = await dataset.image(path);
  return planeOf(image, (await dataset.array(joinPath(path, image.levels.at(level)!.path))).shape);
}

const cellOf = ({ target }: VizarrView, size: Point) =>
  target.map((value, axis) => Math.floor((value + SPACER / 2) / (size[axis]! + SPACER))) as Point;

/** vizarr shows a well's fields at full resolution, on a square grid. */
async function inWell(session: Session, all: FieldEntry[], view: VizarrView, acquisition: number | undefined) {
  const chosen = all.filter((field) => field.acquisition === acquisition);
  // To vizarr, acquisition 0 is none.
  const fields = acquisition && chosen.length > 0 ? chosen : all;
  const size = await sizeOf(session, fields[0]!.name, 0);
  const columns = Math.ceil(Math.sqrt(fields.length));
  const [column, row] = cellOf(view, size);
  if (column < 0 || column >= columns || row < 0 || row * columns >= fields.length) throw new Error(OUTSIDE);
  const index = Math.min(row * columns + column, fields.length - 1);
  return inField(session, fields[index]!.name, fields[index]!, size, [index % columns, row], view);
}

/** vizarr shows one field of each well, at its coarsest. */
async function inPlate(session: Session, region: PlateRegion, view: VizarrView, acquisition: number | undefined) {
  const { wells, rows, columns } = region.plate;
  const { scene, samples } = contentOf(session);
  const shownField = async (well: string) => {
    const { fields } = await scene.context.dataset.well(well);
    const field = fields.find((one) => acquisition !== undefined && one.acquisition === acquisition) ?? fields[0];
    if (!field) throw new Error(`well ${well} has no fields`);
    return { field, path: joinPath(well, field.name) };
  };
  const firstWell = wells.find(({ path }) => samples[0]!.path.startsWith(`${path}/`)) ?? wells[0]!;
  const size = await sizeOf(session, (await shownField(firstWell.path)).path, -1);
  const [column, row] = cellOf(view, size);
  if (clamp(column, -1, columns.length) !== column || clamp(row, -1, rows.length) !== row) throw new Error(OUTSIDE);

  // Our wells hold all their fields, so keeping a field's size on screen would push most wells out of view.
  const pitch = pitchOf(region.cellSide);
  const [perX, perY] = size.map((side) => pitch / (side + SPACER)) as Point;
  const byWells = {
    center: [view.target[0] * perX, view.target[1] * perY] as Point,
    scale: view.scale * Math.max(perX, perY),
  };
  const well = wells.find((one) => one.row === row && one.column === column);
  if (!well) return { camera: byWells };
  const { field, path } = await shownField(well.path);
  const patch = await inField(session, path, field, size, [column, row], view);
  const wide = session.size.every((pixels, axis) => pixels * view.scale >= PLATE_VIEW_WELLS * (size[axis]! + SPACER));
  return wide ? { ...patch, camera: { ...patch.camera, scale: byWells.scale } } : patch;
}

function undo([a, b, c, d, tx, ty]: NonNullable<LayerPatch["transform"]>, { target, scale }: VizarrView): VizarrView {
  const [x, y, area] = [target[0] - tx, target[1] - ty, a * d - b * c];
  return { target: [(d * x - c * y) / area, (a * y - b * x) / area], scale: scale / Math.sqrt(Math.abs(area)) };
}

export async function landVizarrView(
  session: Session,
  view: VizarrView,
  acquisition: number | undefined,
  transform: LayerPatch["transform"],
): Promise<ViewPatch> {
  const content = contentOf(session);
  const { root } = content.scene.context.dataset;
  const onGrid = transform ? undo(transform, view) : view;
  const [plate] = session.regionsIn("plate");
  if (plate && root.kind === "plate") return inPlate(session, plate, onGrid, acquisition);
  if (root.kind === "well") return inWell(session, root.well.fields, onGrid, acquisition);
  if (content.scene.loneImage) return inImage(session, view);
  // Under a model matrix, or in a scene, the two worlds are the same.
  if (!containsPoint(content.scene.bounds(requestOf(session.state.getState(), content)), view.target))
    throw new Error(OUTSIDE);
  return { camera: { center: view.target, scale: view.scale } };
}
