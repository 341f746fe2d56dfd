// The cameras that a view opens with, and is fitted to.
import { type Camera, fitCamera, type Size } from "../../model/camera";
import { mapRect, type Point } from "../../model/geometry";
import type { RenderingDefinition } from "../../model/rendering";
import type { LayerContent, OpenLayer } from "../session/open-layer";
import type { ViewState } from "../state/view-state";
import { pixelsToScene } from "../tiles/target";
import { inWorld, leadOf, mainRect, pixelSize, requestOf, sizeOf, unitFactor, worldBounds } from "./panes";

export function fittedCamera(state: ViewState, layers: OpenLayer[], size: Size, padding: number): Camera {
  const bounds = worldBounds(state, layers);
  return bounds ? fitCamera(bounds, sizeOf(mainRect(state, size)), padding) : state.camera;
}

/** The camera that a definition's `region` and `level` ask for. A region needs a lone image that is not resliced. */
export function statedCamera(
  state: ViewState,
  layers: OpenLayer[],
  content: LayerContent,
  { region, level }: RenderingDefinition,
  size: Size,
): Partial<Camera> {
  const scale = level === undefined ? {} : { scale: pixelSize(state, content, level) };
  if (!region || !takesRegion(content)) return scale;
  const request = requestOf(state, content);
  const placed = content.scene.select(request, content.scene.bounds(request), 0)[0]?.images[0];
  if (!placed) return scale;
  const { image, shape } = placed.pyramid;
  const along = (axis: number): Point => {
    const last = (shape[axis] ?? 1) - 1;
    const [from, to] = region[image.axes[axis]?.name ?? ""] ?? [0, last];
    return from > last ? [0, last + 1] : [from, Math.min(to, last) + 1];
  };
  const [x0, x1] = along(image.roles[request.plane.horizontal]);
  const [y0, y1] = along(image.roles[request.plane.vertical]);
  const inScene = mapRect(pixelsToScene(placed, 0, request.plane), { x0, y0, x1, y1 });
  const rect = inWorld(unitFactor(content, layers), inScene);
  return { ...fitCamera(rect, sizeOf(mainRect(state, size)), 0), ...scale };
}

export function takesRegion({ scene, samples }: LayerContent): boolean {
  return scene.context.dataset.root.kind === "image" && !samples[0]?.reslicing;
}

/** Everything, unless the store names a level or a region to open at, or the image is too large for that. */
export function openingCamera(state: ViewState, layers: OpenLayer[], size: Size, padding: number): Camera {
  const lead = leadOf(layers);
  const rendering = lead?.renderings[0];
  const stated = lead && rendering && statedCamera(state, layers, lead, rendering, size);
  const { center, scale } = { ...fittedCamera(state, layers, size, padding), ...stated };
  return {
    center,
    scale: Math.min(scale, Math.sqrt((lead?.affordable?.area ?? Number.POSITIVE_INFINITY) / (size[0] * size[1] || 1))),
  };
}
