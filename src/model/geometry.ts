export type Point = [x: number, y: number];

/** Half-open: x0 and y0 are inside, x1 and y1 are not. */
export interface Rect {
  x0: number;
  y0: number;
  x1: number;
  y1: number;
}

/** In the units of a scene or of the world, such as micrometres. */
export type WorldRect = Rect;
/** In CSS pixels of the canvas. */
export type ScreenRect = Rect;
/** In the pixels of one level of an image. */
export type PixelRect = Rect;

/** Maps (x, y) to (sx·x + tx, sy·y + ty). A negative factor mirrors. */
export interface Transform {
  sx: number;
  sy: number;
  tx: number;
  ty: number;
}

export const IDENTITY: Transform = { sx: 1, sy: 1, tx: 0, ty: 0 };

export const clamp = (value: number, low: number, high: number) => Math.min(Math.max(value, low), high);
export const widthOf = (r: Rect) => r.x1 - r.x0;
export const heightOf = (r: Rect) => r.y1 - r.y0;
export const areaOf = (r: Rect) => widthOf(r) * heightOf(r);
export const centerOf = (r: Rect): Point => [(r.x0 + r.x1) / 2, (r.y0 + r.y1) / 2];

export function rectAt([x, y]: Point, [width, height]: Point): Rect {
  return { x0: x, y0: y, x1: x + width, y1: y + height };
}

export function rectBetween([ax, ay]: Point, [bx, by]: Point): Rect {
  return { x0: Math.min(ax, bx), y0: Math.min(ay, by), x1: Math.max(ax, bx), y1: Math.max(ay, by) };
}

export function overlaps(a: Rect, b: Rect): boolean {
  return a.x0 < b.x1 && b.x0 < a.x1 && a.y0 < b.y1 && b.y0 < a.y1;
}

export function intersect(a: Rect, b: Rect): Rect | undefined {
  if (!overlaps(a, b)) return undefined;
  return { x0: Math.max(a.x0, b.x0), y0: Math.max(a.y0, b.y0), x1: Math.min(a.x1, b.x1), y1: Math.min(a.y1, b.y1) };
}

export function union(rects: Iterable<Rect>): Rect | undefined {
  let all: Rect | undefined;
  for (const r of rects) {
    all = all
      ? {
          x0: Math.min(all.x0, r.x0),
          y0: Math.min(all.y0, r.y0),
          x1: Math.max(all.x1, r.x1),
          y1: Math.max(all.y1, r.y1),
        }
      : r;
  }
  return all;
}

export function containsPoint(r: Rect, [x, y]: Point): boolean {
  return x >= r.x0 && x < r.x1 && y >= r.y0 && y < r.y1;
}

export function containsRect(outer: Rect, inner: Rect): boolean {
  return inner.x0 >= outer.x0 && inner.x1 <= outer.x1 && inner.y0 >= outer.y0 && inner.y1 <= outer.y1;
}

export function grow(r: Rect, dx: number, dy = dx): Rect {
  return { x0: r.x0 - dx, y0: r.y0 - dy, x1: r.x1 + dx, y1: r.y1 + dy };
}

/** Zero for a point inside. */
export function distanceTo(r: Rect, [x, y]: Point): number {
  return Math.hypot(x - clamp(x, r.x0, r.x1), y - clamp(y, r.y0, r.y1));
}

export function mapPoint(t: Transform, [x, y]: Point): Point {
  return [t.sx * x + t.tx, t.sy * y + t.ty];
}

export function mapRect(t: Transform, r: Rect): Rect {
  return rectBetween(mapPoint(t, [r.x0, r.y0]), mapPoint(t, [r.x1, r.y1]));
}

export function invert(t: Transform): Transform {
  return { sx: 1 / t.sx, sy: 1 / t.sy, tx: -t.tx / t.sx, ty: -t.ty / t.sy };
}

/** `inner` first, then `outer`. */
export function compose(outer: Transform, inner: Transform): Transform {
  return {
    sx: outer.sx * inner.sx,
    sy: outer.sy * inner.sy,
    tx: outer.sx * inner.tx + outer.tx,
    ty: outer.sy * inner.ty + outer.ty,
  };
}

/** Scales by `factor` on both axes, and takes `from` to `to`. */
export function carry(from: Point, to: Point, factor = 1): Transform {
  return { sx: factor, sy: factor, tx: to[0] - factor * from[0], ty: to[1] - factor * from[1] };
}
