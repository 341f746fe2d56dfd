import { areaOf, heightOf, overlaps, type Point, type Rect, rectAt, union, widthOf } from "./geometry";
import type { FieldEntry, PlateOptions } from "./plate";

/** All that layout needs to know of a field, in the plate's unit. */
export interface Footprint extends FieldEntry {
  size: Point;
  /** The top-left corner where the field was acquired; null if the store does not say. */
  corner: Point | null;
}

export interface WellLayout {
  /** One per footprint, in the well's own space; undefined where the options hide the field. */
  rects: (Rect | undefined)[];
  bounds: Rect;
  /** Whether the coordinates are the store's rather than ours. */
  staged: boolean;
}

/** Between fields on a grid, as a share of their size. */
const FIELD_GAP = 0.02;

/** The indices of the fields of each acquisition. */
export function byAcquisition(fields: FieldEntry[]): number[][] {
  const groups = new Map<number | undefined, number[]>();
  fields.forEach(({ acquisition }, index) => {
    if (!groups.get(acquisition)?.push(index)) groups.set(acquisition, [index]);
  });
  return [...groups.values()];
}

/**
 * Arranges the fields of a well. All acquisitions share one arrangement, so that cycles of a field coincide.
 * Links and overviews hold coordinates that follow from these rules, which therefore must not change.
 */
export function layoutWell(fields: Footprint[], options: PlateOptions): WellLayout {
  const rects: (Rect | undefined)[] = fields.map(() => undefined);
  const groups = byAcquisition(fields);
  const hasCorners = (group: number[]) => options.layout === "stage" && group.every((i) => fields[i]!.corner);
  const staged = groups.filter(hasCorners);
  for (const i of staged.flat()) rects[i] = rectAt(fields[i]!.corner!, fields[i]!.size);

  const loose = groups.filter((group) => !hasCorners(group));
  const origin = union(rects.filter((rect) => rect !== undefined));
  const slot = gridSlots(
    loose.map((group) => group.map((i) => fields[i]!.size)),
    options.columns,
  );
  for (const group of loose) {
    // A cycle without positions most likely revisited the fields of one that has them.
    const twin = staged.find((other) => other.length === group.length);
    group.forEach((i, n) => {
      const [x, y] = slot(n);
      const corner: Point = twin ? fields[twin[n]!]!.corner! : [x + (origin?.x0 ?? 0), y + (origin?.y0 ?? 0)];
      rects[i] = rectAt(corner, fields[i]!.size);
    });
  }

  if (options.field !== null) {
    const kept = new Set(groups.map((group) => group[options.field!]));
    for (const i of rects.keys()) if (!kept.has(i)) rects[i] = undefined;
  }
  const bounds = union(rects.filter((rect) => rect !== undefined)) ?? rectAt([0, 0], [0, 0]);
  return { rects, bounds, staged: staged.length > 0 && options.field === null };
}

function gridSlots(groups: Point[][], wantedColumns: number | null): (n: number) => Point {
  const count = groups.reduce((most, group) => Math.max(most, group.length), 1);
  const columns = wantedColumns ?? Math.ceil(Math.sqrt(count));
  const [width, height] = groups.flat().reduce<Point>(([w, h], s) => [Math.max(w, s[0]), Math.max(h, s[1])], [0, 0]);
  const gap = Math.min(width, height) * FIELD_GAP;
  return (n) => [(n % columns) * (width + gap), Math.floor(n / columns) * (height + gap)];
}

/** Whether any two rectangles share more than a rounding error. */
export function anyOverlap(rects: Rect[]): boolean {
  const shrunk = rects.map((r) => {
    const slack = Math.min(widthOf(r), heightOf(r)) * 1e-6;
    return { x0: r.x0 + slack, y0: r.y0 + slack, x1: r.x1 - slack, y1: r.y1 - slack };
  });
  return shrunk.some((a, i) => shrunk.some((b, j) => j > i && overlaps(a, b)));
}

/** Whether the rectangles leave no gap in their bounding box, so that it can stand for them. */
export function fillsBounds(rects: Rect[]): boolean {
  const bounds = union(rects);
  if (!bounds || anyOverlap(rects)) return false;
  return rects.reduce((sum, rect) => sum + areaOf(rect), 0) >= areaOf(bounds) * (1 - 1e-6);
}
