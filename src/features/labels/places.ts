// Where the rows of tables are in the world.

import { joinPath } from "../../base/path";
import { warning } from "../../base/problem";
import { type ImageGroup, isCloseEnough, type PlacedImage, planeExtent } from "../../engine/scene/scene";
import { imageNear, type LayerView, mainRect, sizeOf } from "../../engine/stage/panes";
import { pixelsToScene, visibleRectOf } from "../../engine/tiles/target";
import { fitCamera } from "../../model/camera";
import { sharedLabelsOf } from "../../model/dataset";
import {
  carry,
  centerOf,
  grow,
  heightOf,
  mapRect,
  overlaps,
  rectAt,
  type WorldRect,
  widthOf,
} from "../../model/geometry";
import { worldUnit } from "../../model/image";
import type { Box } from "../../model/mapping";
import { countingOf } from "../../model/plane-request";
import type { RowPosition } from "../../model/table";
import { lengthFactor } from "../../model/units";
import type { KeyedTable } from "../tables/catalog";
import type { Annotations } from "./annotations";
import { axisLink, placeLabels } from "./label-scene";
import type { FoundLabels } from "./label-set";
import { searchObject } from "./object-search";

/** Labels up to this size are searched even where the table gives a position, which may be relative to some crop. */
const SEARCH_PIXELS = { always: 2 ** 22, atMost: 2 ** 26 };
/** Label pixels to show around an object. */
const SURROUNDINGS = 48;
const SMALLEST_OUTLINED_FIELD = 96;

export interface Outline {
  key: string;
  name: string;
  /** In the world. */
  rect: WorldRect;
}

function imagesView({ core: { stage, session }, layer }: Annotations): LayerView | undefined {
  return stage.views.find(({ layer: index, labels }) => !labels && session.layers[index] === layer);
}

const inWorld = ({ factor }: LayerView, rect: WorldRect) => mapRect(carry([0, 0], [0, 0], factor), rect);

/** The path of the selection's image until the view leaves it, else of the one in the middle, else of the first. */
export function imageInView(annotations: Annotations): string {
  const content = annotations.layer.content!;
  const view = imagesView(annotations)?.view;
  const close = view && isCloseEnough(view.scene, view.request, view.camera.scale, SMALLEST_OUTLINED_FIELD, 1);
  const selected = Object.values(annotations.state.labels).flatMap((set) => set.selected.slice(-1))[0]?.image;
  const holds = ({ images }: ImageGroup) =>
    images.some(({ pyramid, rect }) => pyramid.path === selected && overlaps(rect, visibleRectOf(view!)));
  if (selected !== undefined && (!close || view.scene.select(view.request, visibleRectOf(view), 0).some(holds)))
    return selected;
  const near = close ? imageNear(content, view.request, view.camera.center, view.camera.scale * 40) : undefined;
  return (near?.pyramid ?? content.samples[0]!).path;
}

/** A box in micrometres from its image's corner. */
function roiRect(
  { pyramid, transform }: PlacedImage,
  { start, size = {} }: RowPosition,
  { view }: LayerView,
): WorldRect {
  const { horizontal, vertical } = view.request.plane;
  const { x0, y0 } = planeExtent(pyramid, view.request.plane);
  const factor = lengthFactor("micrometer", worldUnit(pyramid.image));
  const along = (values: RowPosition["start"]) =>
    [(values[horizontal] ?? 0) * factor, (values[vertical] ?? 0) * factor] as [number, number];
  return mapRect(transform, rectAt([x0 + along(start)[0], y0 + along(start)[1]], along(size)));
}

/** The boxes of the ROI tables that are on, in the images in view, as far as they have loaded. */
export function outlines(annotations: Annotations, middleOnly = false): Outline[] {
  const { catalog, loads, state } = annotations;
  const shown = imagesView(annotations);
  if (!shown || state.tables.rois.length === 0) return [];
  const { scene, request, camera } = shown.view;
  if (!isCloseEnough(scene, request, camera.scale, SMALLEST_OUTLINED_FIELD)) return [];
  const images = scene.select(request, visibleRectOf(shown.view), 0).flatMap((group) => group.images);
  const middle = middleOnly ? imageInView(annotations) : undefined;
  return images
    .filter(({ pyramid }) => !middleOnly || pyramid.path === middle)
    .flatMap((placed) =>
      state.tables.rois.flatMap((key) => {
        const { path, reslicing } = placed.pyramid;
        const rois = loads.peek(["outlines", key, path, catalog.revision], async () => {
          const table = await catalog.open(key, path);
          const all =
            table && (await loads.get(["rois", table.id], () => catalog.client.call("rois", { table: table.id })));
          return all?.filter(({ image = path }) => image === path);
        });
        return (reslicing ? [] : (rois ?? [])).map((roi) => ({
          key: `${key}/${path}/${roi.row}`,
          name: roi.name,
          rect: inWorld(shown, roiRect(placed, roi, shown)),
        }));
      }),
    );
}

export function showRect(
  { core: { session } }: Annotations,
  rect: WorldRect,
  position: Record<string, number> = {},
): void {
  const size = sizeOf(mainRect(session.state.getState(), session.size));
  session.update({ camera: fitCamera(rect, size, session.padding), position });
}

async function placedImage(annotations: Annotations, path: string): Promise<PlacedImage | undefined> {
  const { scene } = annotations.layer.content!;
  const request = imagesView(annotations)?.view.request;
  const rect = request && (await scene.locate(request, path));
  const images = rect ? scene.select(request, rect, 0).flatMap((group) => group.images) : [];
  return images.find(({ pyramid }) => pyramid.path === path);
}

/** A position in pixels of the labels, or in their own space, as a box in their pixel grid. */
function pixelBox({ pyramid: { image, shape } }: FoundLabels, { start, size, unit }: RowPosition): Box {
  const { scale, translation } = image.levels[0]!;
  const box: Box = { min: shape.map(() => Number.NaN), max: shape.map(() => Number.NaN) };
  for (const role of ["x", "y", "z"] as const) {
    const axis = image.roles[role];
    if (axis < 0 || start[role] === undefined) continue;
    const step =
      unit === "pixel" ? 1 : scale[axis]! / (unit === "world" ? 1 : lengthFactor(unit, image.axes[axis]!.unit));
    box.min[axis] = (start[role] - (unit === "world" ? translation[axis]! : 0)) / step;
    box.max[axis] = box.min[axis] + (size?.[role] ?? step) / step;
  }
  return box;
}

async function showObject(
  annotations: Annotations,
  placed: PlacedImage,
  labels: FoundLabels,
  id: bigint,
  position?: RowPosition,
) {
  const { pyramid } = labels;
  const most = SEARCH_PIXELS[position ? "always" : "atMost"];
  const searched = pyramid.reslicing
    ? undefined
    : await searchObject(annotations.core.session.loader, pyramid, id, most);
  const box = searched ?? (position && !pyramid.reslicing ? pixelBox(labels, position) : undefined);
  const shown = imagesView(annotations);
  if (!box || !shown) return false;
  const { plane } = shown.view.request;
  const [h, v] = [pyramid.image.roles[plane.horizontal], pyramid.image.roles[plane.vertical]];
  const pixels = { x0: box.min[h] || 0, y0: box.min[v] || 0, x1: box.max[h] || 1, y1: box.max[v] || 1 };
  const around = grow(rectAt(centerOf(pixels), [0, 0]), Math.max(SURROUNDINGS, widthOf(pixels), heightOf(pixels)));
  const planes = pyramid.shape.flatMap((size, axis) => {
    const link = size > 1 && axis !== h && axis !== v && axisLink(labels.image.image, pyramid.image, axis);
    const middle = Math.floor((box.min[axis]! + box.max[axis]! - 1) / 2);
    if (!link || Number.isNaN(middle) || axis === pyramid.image.roles.channel) return [];
    const { name, offset, step } = countingOf(labels.image.image, link.axis, plane);
    return [[name, (link.toImage(middle) - offset) / step] as const];
  });
  const transform = pixelsToScene(placeLabels(placed, pyramid, plane), 0, plane);
  showRect(annotations, inWorld(shown, mapRect(transform, around)), Object.fromEntries(planes));
  return true;
}

/** The set, and its image, that a table's region is. */
function ownerOf({ state, layer }: Annotations, region: string): { name: string; image: string } | undefined {
  for (const name of Object.keys(state.labels)) {
    if (sharedLabelsOf(layer.source.dataset!).get(name) === region)
      return { name, image: layer.content!.samples[0]!.path };
    const ending = `/${joinPath("labels", name)}`;
    if (`/${region}`.endsWith(ending)) return { name, image: `/${region}`.slice(1, -ending.length) };
  }
  return undefined;
}

/** Selects what a row stands for, and brings it into view. */
export async function flyToRow(annotations: Annotations, table: KeyedTable, row: number): Promise<void> {
  const { catalog, core, layer } = annotations;
  const { well, image, labels: region, id, position } = await catalog.client.call("locate", { table: table.id, row });
  const owner = region === undefined || id === undefined ? undefined : ownerOf(annotations, region);
  const path = owner?.image ?? image;
  // Where options hide the image, going to it turns them off.
  if (path && !(await placedImage(annotations, path))) await core.navigation.focus(path);
  const placed = path === undefined ? undefined : await placedImage(annotations, path);
  if (owner) {
    annotations.editLabels(owner.name, { visible: true, selected: [{ image: owner.image, id: String(id) }] });
    const labels = placed && (await annotations.set(owner.name).read(placed.pyramid));
    if (labels && (await showObject(annotations, placed, labels, id!, position))) return;
    const message = `Object ${id} is selected, but could not be found: table "${table.name}" gives no position, and the labels lack it or are too large to search.`;
    layer.source.report(warning("object_not_found", table.path, message));
  }
  const shown = imagesView(annotations);
  if (placed && shown && position?.size && position.unit === "micrometer")
    showRect(annotations, inWorld(shown, roiRect(placed, position, shown)));
  else if (path || well) await core.navigation.focus(path || well!);
}

/** The row of the object that was selected last, in a table. */
export async function rowOfSelection(annotations: Annotations, table: KeyedTable): Promise<number | undefined> {
  const { catalog, state } = annotations;
  for (const [name, { selected }] of Object.entries(state.labels)) {
    const object = selected.at(-1);
    const placed = object && (await placedImage(annotations, object.image));
    const labels = placed && (await annotations.set(name).read(placed.pyramid));
    const joined = labels && (await catalog.joined(table.key, labels));
    if (joined?.id !== table.id) continue;
    const found = await catalog.client.call("lookUp", {
      table: table.id,
      labels: joined.region,
      id: object!.id,
      columns: [],
    });
    if (found) return found.row;
  }
  return undefined;
}

/** The labels of a set on an image. */
export async function labelsOn(annotations: Annotations, name: string, image: string) {
  const set = annotations.set(name);
  const placed = await placedImage(annotations, image);
  return (placed && (await set.read(placed.pyramid))) || [...set.found.values()].find((found) => found) || undefined;
}
