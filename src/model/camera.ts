import {
  centerOf,
  heightOf,
  type Point,
  type Rect,
  rectBetween,
  type ScreenRect,
  type WorldRect,
  widthOf,
} from "./geometry";

export interface Camera {
  /** World units. */
  center: Point;
  /** World units per CSS pixel. */
  scale: number;
}

/** Width and height in CSS pixels. */
export type Size = [width: number, height: number];

/** A view still shows a thing as a whole within this factor of fitting it. */
export const NEAR_FIT = 1.4;

export function visibleRect({ center: [x, y], scale }: Camera, [width, height]: Size): Rect {
  const [dx, dy] = [(width * scale) / 2, (height * scale) / 2];
  return { x0: x - dx, y0: y - dy, x1: x + dx, y1: y + dy };
}

export function toWorld({ center, scale }: Camera, [width, height]: Size, [x, y]: Point): Point {
  return [center[0] + (x - width / 2) * scale, center[1] + (y - height / 2) * scale];
}

export function toScreen({ center, scale }: Camera, [width, height]: Size, [x, y]: Point): Point {
  return [(x - center[0]) / scale + width / 2, (y - center[1]) / scale + height / 2];
}

export function fitCamera(rect: Rect, [width, height]: Size, paddingPixels: number): Camera {
  const room = (side: number) => Math.max(side - 2 * paddingPixels, side / 2, 1);
  const scale = Math.max(widthOf(rect) / room(width), heightOf(rect) / room(height));
  return { center: centerOf(rect), scale: scale > 0 ? scale : 1 };
}

/** The camera at `scale` that keeps what is under the screen point `anchor` in place. */
export function zoomAround(camera: Camera, size: Size, anchor: Point, scale: number): Camera {
  const [x, y] = toWorld(camera, size, anchor);
  const ratio = scale / camera.scale;
  return { center: [x + (camera.center[0] - x) * ratio, y + (camera.center[1] - y) * ratio], scale };
}

/** Moves the picture by screen pixels. */
export function panBy({ center, scale }: Camera, [dx, dy]: Point): Camera {
  return { center: [center[0] - dx * scale, center[1] - dy * scale], scale };
}

export function rectOnScreen(camera: Camera, size: Size, { x0, y0, x1, y1 }: WorldRect): ScreenRect {
  return rectBetween(toScreen(camera, size, [x0, y0]), toScreen(camera, size, [x1, y1]));
}
