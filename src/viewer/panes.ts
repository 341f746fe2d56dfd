// From the state to what each part of the canvas shows.
import { type Camera, fitCamera, type Size } from "../model/camera";
import type { Cut } from "../model/cut";
import {
  carry,
  centerOf,
  distanceTo,
  grow,
  heightOf,
  mapRect,
  type Point,
  type Rect,
  rectAt,
  union,
  widthOf,
} from "../model/geometry";
import { levelTransform, type SpaceAxis } from "../model/image";
import { drawnChannels } from "../model/rendering";
import { lengthFactor } from "../model/units";
import { cutExtent, type Placed, type Showing } from "../scene/scene";
import { SectionScene } from "../scene/section-scene";
import type { ViewState } from "../state/view-state";
import type { View } from "../tiles/target";
import type { LayerContent, OpenLayer } from "./open-layer";

/** The share of the canvas that the side planes take, and the pixels between panes. */
const SIDE_SHARE = 0.38;
const PANE_GAP = 4;

export interface Pane {
  /** In CSS pixels of the canvas. */
  rect: Rect;
  cut: Cut;
  camera: Camera;
  /** In the three-plane view, the image that the crosshair is in, as placed in this pane. */
  anchor?: Placed;
}

export interface LayerView {
  pane: Pane;
  layer: number;
  /** World units in one of the layer's own. */
  factor: number;
  view: View;
}

export const sizeOf = (rect: Rect): Size => [widthOf(rect), heightOf(rect)];

export function mainRect(state: Pick<ViewState, "threePlanes">, [width, height]: Size): Rect {
  const side = state.threePlanes ? Math.round(Math.min(width, height) * SIDE_SHARE) + PANE_GAP : 0;
  return rectAt([0, 0], [width - side, height - side]);
}

export function mainCut({ plane, position, projection }: ViewState): Cut {
  return { horizontal: plane[0] as SpaceAxis, vertical: plane[1] as SpaceAxis, position, projection };
}

export function showingOf(state: ViewState, content: LayerContent, cut = mainCut(state)): Showing {
  return { cut, acquisition: content.acquisition, options: state.plate };
}

/** The first layer that is open sets the world's unit. */
export const leadOf = (layers: OpenLayer[]) => layers.find((layer) => layer.content)?.content;

export function unitFactor(content: LayerContent, layers: OpenLayer[]): number {
  return lengthFactor(content.scene.context.unit?.name, leadOf(layers)?.scene.context.unit?.name);
}

export function worldBounds(state: ViewState, layers: OpenLayer[]): Rect | undefined {
  return union(
    layers.flatMap(({ content }) =>
      content
        ? mapRect(carry([0, 0], [0, 0], unitFactor(content, layers)), content.scene.bounds(showingOf(state, content)))
        : [],
    ),
  );
}

/** The size in the world of a pixel of the lead image's `level`. */
export function pixelSize(state: ViewState, { samples }: LayerContent, level: number): number {
  const { image } = samples[0]!;
  const { horizontal, vertical } = mainCut(state);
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

/** The topmost image at a point of a scene, else the nearest one about. */
export function imageNear(content: LayerContent, showing: Showing, point: Point, reach: number): Placed | undefined {
  const images = content.scene.select(showing, grow(rectAt(point, [0, 0]), reach), 0).flatMap((group) => group.images);
  return images.reverse().sort((a, b) => distanceTo(a.rect, point) - distanceTo(b.rect, point))[0];
}

export function layerViews(
  state: ViewState,
  layers: OpenLayer[],
  size: Size,
  pixelRatio: number,
): { panes: Pane[]; views: LayerView[] } {
  const main: Pane = { rect: mainRect(state, size), cut: mainCut(state), camera: state.camera };
  const [panes, views] = [[main], [] as LayerView[]];
  if (size[0] <= 0 || size[1] <= 0) return { panes, views };
  for (const [layer, { content }] of layers.entries()) {
    if (!content) continue;
    const factor = unitFactor(content, layers);
    const own = ({ center: [x, y], scale }: Camera): Camera => ({
      center: [x / factor, y / factor],
      scale: scale / factor,
    });
    const channels = state.layers[layer]!.visible ? drawnChannels(state.layers[layer]!) : [];
    const add = (pane: Pane, scene: View["scene"]) => {
      const view = {
        scene,
        showing: showingOf(state, content, pane.cut),
        camera: own(pane.camera),
        size: sizeOf(pane.rect),
        pixelRatio,
        channels,
      };
      if (state.layers[layer]!.visible) views.push({ pane, layer, factor, view });
    };
    add(main, content.scene);
    if (!state.threePlanes) continue;
    const { center, scale } = own(state.camera);
    const anchor = imageNear(content, showingOf(state, content), center, (scale * Math.max(...size)) / 2);
    if (!anchor) continue;
    const section = new SectionScene(anchor);
    if (!main.anchor) {
      main.anchor = anchor;
      panes.push(...sidePanes(state, section, main.rect, size));
    }
    for (const pane of panes.slice(1)) add(pane, section);
  }
  return { panes, views };
}

/** xz below and zy to the right, each sharing an axis and the scale with the main pane. */
function sidePanes(state: ViewState, section: SectionScene, main: Rect, [width, height]: Size): Pane[] {
  const { pyramid } = section.anchor;
  const { center, scale } = state.camera;
  const pane = (horizontal: SpaceAxis, vertical: SpaceAxis, rect: Rect): Pane => {
    const cut = { ...mainCut(state), horizontal, vertical };
    const transform = section.transform({ cut });
    const anchor = { pyramid, transform, rect: mapRect(transform, cutExtent(pyramid, cut)) };
    const depthAxis = horizontal === "z" ? 0 : 1;
    // A stack that fits stays still; a deeper one follows the crosshair.
    const fits = sizeOf(anchor.rect)[depthAxis] <= sizeOf(rect)[depthAxis] * scale;
    const depth = (fits ? centerOf(anchor.rect) : crosshairIn(anchor, cut))[depthAxis];
    return { rect, cut, anchor, camera: { center: depthAxis === 0 ? [depth, center[1]] : [center[0], depth], scale } };
  };
  return [
    pane("x", "z", { x0: 0, y0: main.y1 + PANE_GAP, x1: main.x1, y1: height }),
    pane("z", "y", { x0: main.x1 + PANE_GAP, y0: 0, x1: width, y1: main.y1 }),
  ];
}

/** Where the cut's position is in a pane's world. */
export function crosshairIn({ pyramid: { image }, transform }: Placed, cut: Cut): Point {
  const [h, v] = [image.roles[cut.horizontal], image.roles[cut.vertical]];
  const { sx, sy, tx, ty } = levelTransform(image, 0, h, v);
  const middle = (axis: number) => (cut.position[image.axes[axis]?.name ?? ""] ?? 0) + 0.5;
  return [transform.sx * (sx * middle(h) + tx) + transform.tx, transform.sy * (sy * middle(v) + ty) + transform.ty];
}
