// From the state to what each part of the canvas shows.
import { type Camera, fitCamera, type Size } from "../../model/camera";
import {
  carry,
  centerOf,
  clamp,
  distanceTo,
  grow,
  heightOf,
  mapRect,
  type Point,
  type Rect,
  rectAt,
  type ScreenRect,
  union,
  type WorldRect,
  widthOf,
} from "../../model/geometry";
import { levelTransform, type SpaceAxis } from "../../model/image";
import { countingOf, type Dimension, type PlaneRequest, sharedDimensions } from "../../model/plane-request";
import { neededChannels, type RenderingDefinition } from "../../model/rendering";
import { lengthFactor } from "../../model/units";
import type { PlacedImage, SceneRequest } from "../scene/scene";
import { seenFromSide, sideViewOf } from "../scene/side-view";
import type { LayerContent, OpenLayer } from "../session/open-layer";
import type { ViewState } from "../state/view-state";
import { pixelsToScene, type SceneView } from "../tiles/target";

/** The share of the canvas that the side planes take, and the pixels between panes. */
const SIDE_SHARE = 0.38;
const PANE_GAP = 4;

export interface Pane {
  /** In CSS pixels of the canvas. */
  rect: ScreenRect;
  plane: PlaneRequest;
  camera: Camera;
  /** One of the three-plane view's sections, rather than a pane that the camera looks at. */
  side?: boolean;
  /** In the three-plane view, the image that the crosshair is in, as placed in this pane. */
  anchor?: PlacedImage;
}

export interface LayerView {
  pane: Pane;
  layer: number;
  /** World units in one of the layer's own. */
  factor: number;
  view: SceneView;
  /** Set where the view is of one of the layer's label sets. */
  labels?: { name: string; source: string | null };
}

export const sizeOf = (rect: Rect): Size => [widthOf(rect), heightOf(rect)];

/** The first pane. Side by side, the others have its size. */
export function mainRect({ threePlanes, sideBySide, layers }: ViewState, [width, height]: Size): ScreenRect {
  const side = threePlanes ? Math.round(Math.min(width, height) * SIDE_SHARE) + PANE_GAP : 0;
  if (!sideBySide) return rectAt([0, 0], [width - side, height - side]);
  const columns = clamp(Math.round(Math.sqrt((layers.length * width) / (height || 1)) + 0.2), 1, layers.length);
  const share = (length: number, count: number) => Math.floor((length + PANE_GAP) / count) - PANE_GAP;
  return rectAt([0, 0], [share(width, columns), share(height, Math.ceil(layers.length / columns))]);
}

function paneBeside(main: Pane, index: number, [width]: Size): Pane {
  const size = sizeOf(main.rect);
  const columns = Math.floor((width + PANE_GAP) / (size[0] + PANE_GAP));
  return {
    ...main,
    rect: rectAt([(index % columns) * (size[0] + PANE_GAP), Math.floor(index / columns) * (size[1] + PANE_GAP)], size),
  };
}

export function dimensionsOfLayers(layers: OpenLayer[]): Dimension[] {
  const [lead, ...others] = layers.flatMap(({ content }) => content ?? []);
  // The cycles of a plate go by index, wherever their stacks begin.
  const alike = (own: Dimension) => ({
    ...(lead!.dimensions.find(({ name }) => name === own.name) ?? own),
    size: own.size,
  });
  return sharedDimensions([
    lead?.dimensions ?? [],
    ...others.map(({ acquisition, dimensions }) => (acquisition === undefined ? dimensions : dimensions.map(alike))),
  ]);
}

/** Images and scenes are cut at one physical place. The fields of a plate each have their own focus, and go by index. */
export function gridFor({ scene }: LayerContent, layers: OpenLayer[]): PlaneRequest["grid"] {
  if (!scene.dimensions && (layers.length === 1 || scene.context.dataset.root.kind !== "image")) return undefined;
  return Object.fromEntries(
    dimensionsOfLayers(layers).flatMap((dimension) => (dimension.role ? [[dimension.role, dimension]] : [])),
  );
}

export function mainPlane({ plane, position, projection }: ViewState): PlaneRequest {
  return { horizontal: plane[0] as SpaceAxis, vertical: plane[1] as SpaceAxis, position, projection };
}

export function requestOf(state: ViewState, content: LayerContent, plane = mainPlane(state)): SceneRequest {
  return { plane, acquisition: content.acquisition, options: state.plate };
}

/** The first layer that is open sets the world's unit. */
export const leadOf = (layers: OpenLayer[]) => layers.find((layer) => layer.content)?.content;

export function unitFactor(content: LayerContent, layers: OpenLayer[]): number {
  return lengthFactor(content.scene.context.unit?.name, leadOf(layers)?.scene.context.unit?.name);
}

export function worldBounds(state: ViewState, layers: OpenLayer[]): WorldRect | undefined {
  return union(
    layers.flatMap(({ content }) =>
      content
        ? mapRect(carry([0, 0], [0, 0], unitFactor(content, layers)), content.scene.bounds(requestOf(state, content)))
        : [],
    ),
  );
}

/** The size in the world of a pixel of the lead image's `level`. */
export function pixelSize(state: ViewState, { samples }: LayerContent, level: number): number {
  const { image } = samples[0]!;
  const { horizontal, vertical } = mainPlane(state);
  const { sx, sy } = levelTransform(
    image,
    Math.min(level, image.levels.length - 1),
    image.roles[horizontal],
    image.roles[vertical],
  );
  return Math.min(Math.abs(sx), Math.abs(sy));
}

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
  const inWorld = mapRect(carry([0, 0], [0, 0], unitFactor(content, layers)), inScene);
  return { ...fitCamera(inWorld, sizeOf(mainRect(state, size)), 0), ...scale };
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

/** The topmost image at a point of a scene, else the nearest one about. */
export function imageNear(
  content: LayerContent,
  request: SceneRequest,
  point: Point,
  reach: number,
): PlacedImage | undefined {
  const images = content.scene.select(request, grow(rectAt(point, [0, 0]), reach), 0).flatMap((group) => group.images);
  return images.reverse().sort((a, b) => distanceTo(a.rect, point) - distanceTo(b.rect, point))[0];
}

export function layerViews(
  state: ViewState,
  layers: OpenLayer[],
  size: Size,
  pixelRatio: number,
): { panes: Pane[]; views: LayerView[] } {
  const main: Pane = { rect: mainRect(state, size), plane: mainPlane(state), camera: state.camera };
  const [panes, views] = [[main], [] as LayerView[]];
  if (size[0] <= 0 || size[1] <= 0) return { panes, views };
  if (state.sideBySide) panes.push(...layers.slice(1).map((_, i) => paneBeside(main, i + 1, size)));
  for (const [layer, { content }] of layers.entries()) {
    if (!content) continue;
    const [factor, grid] = [unitFactor(content, layers), gridFor(content, layers)];
    const own = ({ center: [x, y], scale }: Camera): Camera => ({
      center: [x / factor, y / factor],
      scale: scale / factor,
    });
    const channels = state.layers[layer]!.visible ? neededChannels(state.layers[layer]!) : [];
    const add = (pane: Pane, scene: SceneView["scene"]) => {
      const view = {
        scene,
        request: requestOf(state, content, { ...pane.plane, grid }),
        camera: own(pane.camera),
        size: sizeOf(pane.rect),
        pixelRatio,
        channels,
      };
      if (state.layers[layer]!.visible) views.push({ pane, layer, factor, view });
    };
    add(state.sideBySide ? panes[layer]! : main, content.scene);
    if (!state.threePlanes) continue;
    const { center, scale } = own(state.camera);
    const anchor = imageNear(content, requestOf(state, content), center, (scale * Math.max(...size)) / 2);
    if (!anchor) continue;
    if (!main.anchor) {
      main.anchor = anchor;
      main.plane.grid = grid;
      panes.push(...sidePanes(main, anchor, size));
    }
    for (const pane of panes.slice(1)) add(pane, sideViewOf(anchor));
  }
  views.push(...views.flatMap((view) => layers[view.layer]!.annotations?.views(view, state.layers[view.layer]!) ?? []));
  return { panes, views };
}

/** xz below and zy to the right, each sharing an axis and the scale with the main pane. */
function sidePanes({ rect: main, plane: top, camera }: Pane, image: PlacedImage, [width, height]: Size): Pane[] {
  const { center, scale } = camera;
  const pane = (horizontal: SpaceAxis, vertical: SpaceAxis, rect: ScreenRect): Pane => {
    const plane = { ...top, horizontal, vertical };
    const anchor = seenFromSide(image, plane);
    const depthAxis = horizontal === "z" ? 0 : 1;
    // A stack that fits stays still; a deeper one follows the crosshair.
    const fits = sizeOf(anchor.rect)[depthAxis] <= sizeOf(rect)[depthAxis] * scale;
    const depth = (fits ? centerOf(anchor.rect) : crosshairIn(anchor, plane))[depthAxis];
    return {
      rect,
      plane,
      anchor,
      side: true,
      camera: { center: depthAxis === 0 ? [depth, center[1]] : [center[0], depth], scale },
    };
  };
  return [
    pane("x", "z", { x0: 0, y0: main.y1 + PANE_GAP, x1: main.x1, y1: height }),
    pane("z", "y", { x0: main.x1 + PANE_GAP, y0: 0, x1: width, y1: main.y1 }),
  ];
}

/** Where the plane's position is in a pane's world. */
export function crosshairIn({ pyramid: { image }, transform }: PlacedImage, plane: PlaneRequest): Point {
  const [h, v] = [image.roles[plane.horizontal], image.roles[plane.vertical]];
  const { sx, sy, tx, ty } = levelTransform(image, 0, h, v);
  const middle = (axis: number) => {
    const { name = "", offset = 0, step = 1 } = axis < 0 ? {} : countingOf(image, axis, plane);
    return offset + (plane.position[name] ?? 0) * step + 0.5;
  };
  return [transform.sx * (sx * middle(h) + tx) + transform.tx, transform.sy * (sy * middle(v) + ty) + transform.ty];
}
