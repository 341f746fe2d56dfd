// Where the rows of tables are in the world.
import { warning } from "../../base/problem";
import { mainRequest, NEAR_FIELD_PIXELS, revealImage } from "../../engine/input/image-places";
import { isCloseEnough, type PlacedImage } from "../../engine/scene/scene";
import { type Drawing, MARK_COLOR, type PaneView, rectPath, type Shape } from "../../engine/stage/overlay";
import { inWorld, type Layout, unitFactor } from "../../engine/stage/panes";
import { pixelsToScene, visibleRectOf } from "../../engine/tiles/target";
import { rectOnScreen } from "../../model/camera";
import { grow, heightOf, intersect, mapRect, type Point, rectAt, type WorldRect, widthOf } from "../../model/geometry";
import { worldUnit } from "../../model/image";
import type { PlaneRequest } from "../../model/plane-request";
import type { RowPosition } from "../../model/table";
import { lengthFactor } from "../../model/units";
import type { KeyedTable } from "./catalog";
import type { LayerTables } from "./layer-tables";

const NAMED_PIXELS = 56;
const MOST_NAMES = 300;

export interface Outline {
  key: string;
  name: string;
  rect: WorldRect;
}

/** A box in micrometres from the first pixel's corner, of the image as it is stored. Not for a resliced one. */
export function roiRect(placed: PlacedImage, { start, size = {} }: RowPosition, plane: PlaneRequest): WorldRect {
  const { image } = placed.pyramid.stored;
  const inPixels = (values: RowPosition["start"], withoutAxis: number) =>
    [plane.horizontal, plane.vertical].map((shown) => {
      const axis = placed.pyramid.image.roles[shown];
      const role = axis < 0 ? undefined : (["x", "y", "z"] as const).find((own) => image.roles[own] === axis);
      if (!role) return withoutAxis;
      const factor = lengthFactor("micrometer", image.axes[axis]!.unit ?? worldUnit(image));
      return ((values[role] ?? 0) * factor) / Math.abs(image.levels[0]!.scale[axis]!);
    }) as Point;
  // An image with no depth is one pixel thick.
  return mapRect(pixelsToScene(placed, 0, plane), rectAt(inPixels(start, 0), inPixels(size, 1)));
}

const imagesView = ({ layer }: LayerTables, { views }: Layout) => views.find(({ openLayer }) => openLayer === layer);

/** The boxes of the ROI tables that are on, as far as they have loaded: in one image, or in all that are in view. */
export function outlines(tables: LayerTables, layout: Layout, only?: string): Outline[] {
  const { catalog, loads } = tables;
  const shown = imagesView(tables, layout);
  const keys = (shown && layout.state.layers[shown.layer]?.tables.rois) ?? [];
  if (!shown || keys.length === 0) return [];
  const { scene, request, camera } = shown.view;
  if (!isCloseEnough(scene, request, camera.scale, NEAR_FIELD_PIXELS)) return [];
  const roisOf = (key: string, path: string) =>
    loads.peek(["outlines", key, path, catalog.revision], async () => {
      const table = await catalog.open(key, path);
      const all =
        table && (await loads.get(["rois", table.id], () => catalog.client.call("rois", { table: table.id })));
      return all?.filter(({ image = path }) => image === path);
    });
  return scene
    .select(request, visibleRectOf(shown.view), 0)
    .flatMap(({ images }) => images)
    .filter(({ pyramid }) => !pyramid.reslicing && pyramid.path === (only ?? pyramid.path))
    .flatMap((placed) =>
      keys.flatMap((key) =>
        (roisOf(key, placed.pyramid.path) ?? []).map((roi) => ({
          key: `${key}/${placed.pyramid.path}/${roi.row}`,
          name: roi.name,
          rect: inWorld(shown.unitFactor, roiRect(placed, roi, request.plane)),
        })),
      ),
    );
}

export function outlineDrawing(tables: LayerTables, { layout, pane, size }: PaneView): Drawing | undefined {
  if (imagesView(tables, layout)?.pane !== pane) return undefined;
  const boxes = outlines(tables, layout).flatMap(({ name, rect: whole }) => {
    const rect = intersect(rectOnScreen(pane.camera, size, whole), grow(rectAt([0, 0], size), 2));
    return rect ? { name, rect } : [];
  });
  if (boxes.length === 0) return undefined;
  const names = boxes
    .filter(({ rect }) => widthOf(rect) >= NAMED_PIXELS && heightOf(rect) >= 24)
    .slice(0, MOST_NAMES)
    .map(
      ({ name, rect }): Shape => ({
        text: name,
        at: [rect.x1 - 6, rect.y0 + 16],
        size: 11,
        color: MARK_COLOR,
        align: "end",
      }),
    );
  const path = boxes.map(({ rect }) => rectPath(rect)).join("");
  return { name: "rois", label: "Regions", shapes: [{ path, stroke: MARK_COLOR }, ...names] };
}

/** Selects what a row stands for, and brings it into view. */
export async function flyToRow(tables: LayerTables, table: KeyedTable, row: number): Promise<void> {
  const { catalog, core, layer } = tables;
  const { well, image, labels: region, id, position } = await catalog.client.call("locate", { table: table.id, row });
  const object =
    region === undefined || id === undefined ? undefined : await tables.objects?.showRow(region, id, position);
  if (object?.found) return;
  if (object) {
    const message = `Object ${id} is selected, but could not be found: table "${table.name}" gives no position, and the labels lack it or are too large to search.`;
    layer.source.report(warning("object_not_found", table.path, message));
  }
  const path = object?.image ?? image;
  const placed = path === undefined ? undefined : await revealImage(core, layer, path);
  if (placed && !placed.pyramid.reslicing && position?.size && position.unit === "micrometer") {
    const rect = roiRect(placed, position, mainRequest(core, layer).plane);
    core.navigation.show(inWorld(unitFactor(layer.content!, core.session.layers), rect));
  } else if (path || well) await core.navigation.focus(path || well!);
}
