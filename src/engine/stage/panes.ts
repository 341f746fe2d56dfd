// From the state to what each part of the canvas shows.

import type { Camera, Size } from "../../model/camera";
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
import { neededChannels } from "../../model/rendering";
import { lengthFactor } from "../../model/units";
import type { FramePane } from "../render/frame";
import type { PlacedImage, SceneRequest } from "../scene/scene";
import { seenFromSide, sideViewOf } from "../scene/side-view";
import type { LayerContent, OpenLayer } from "../session/open-layer";
import type { ViewState } from "../state/view-state";
import type { SceneView } from "../tiles/target";

/** The share of the canvas that the side planes take, and the pixels between panes. */
const SIDE_SHARE = 0.38;
const PANE_GAP = 4;

export interface Pane extends FramePane {
  plane: PlaneRequest;
  /** In the three-plane view, the image that the crosshair is in, as placed in this pane. */
  anchor?: PlacedImage;
}

/** One layer in one pane. */
export interface LayerView {
  pane: Pane;
  layer: number;
  openLayer: OpenLayer;
  /** World units in one of the layer's own. */
  unitFactor: number;
  view: SceneView;
  /** Set where a feature has added the view and draws it itself. It differs for views that show different things. */
  addedAs?: string;
}

/** What each part of a canvas shows of a state. The views of the images come first. */
export interface Layout {
  state: ViewState;
  size: Size;
  pixelRatio: number;
  panes: Pane[];
  views: LayerView[];
}

export const inWorld = (unitFactor: number, rect: WorldRect) => mapRect(carry([0, 0], [0, 0], unitFactor), rect);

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
      content ? inWorld(unitFactor(content, layers), content.scene.bounds(requestOf(state, content))) : [],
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

export function layoutOf(state: ViewState, layers: OpenLayer[], size: Size, pixelRatio: number): Layout {
  const main: Pane = { rect: mainRect(state, size), plane: mainPlane(state), camera: state.camera };
  const panes = [main];
  const views: LayerView[] = [];
  const layout = { state, size, pixelRatio, panes, views };
  if (size[0] <= 0 || size[1] <= 0) return layout;
  if (state.sideBySide) panes.push(...layers.slice(1).map((_, i) => paneBeside(main, i + 1, size)));
  for (const [layer, openLayer] of layers.entries()) {
    const { content } = openLayer;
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
      if (state.layers[layer]!.visible) views.push({ pane, layer, openLayer, unitFactor: factor, view });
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
  for (const images of [...views])
    for (const parts of images.openLayer.features.all)
      views.push(...(parts.views?.(images, state.layers[images.layer]!) ?? []));
  return layout;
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
