import { heightOf, type Point, widthOf } from "./geometry";
import { extentOf, type ImageInfo, worldUnit } from "./image";
import type { FieldEntry } from "./plate";
import { isLengthUnit, lengthFactor } from "./units";
import { byAcquisition, type Footprint } from "./well-layout";

/** A field whose metadata has been read. */
export interface Field extends FieldEntry {
  image: ImageInfo;
  /** Of level 0. */
  shape: number[];
}

/** Where the stage was for a field, by a source other than the field's own transforms. */
export interface StagePosition {
  x: number;
  y: number;
  /** Undefined for the microscope's own "reference frame". */
  unit?: string;
}

/** Positions nearer than this share of a field are one position. */
const SAME_PLACE = 0.01;

function distinct(points: Point[], fieldSize: number): boolean {
  return points.some((p) => Math.hypot(p[0] - points[0]![0], p[1] - points[0]![1]) > fieldSize * SAME_PLACE);
}

/** Whether some acquisition has several fields and no translations that tell them apart. */
export function lacksPositions(footprints: Footprint[]): boolean {
  return byAcquisition(footprints).some((group) => group.length > 1 && !footprints[group[0]!]!.corner);
}

/** Sizes and positions of a well's fields in `unit`: by their translations, else by `stage`, else unplaced. */
export function footprintsOf(
  fields: Field[],
  unit: string | undefined,
  stage: (field: Field) => StagePosition | undefined = () => undefined,
): Footprint[] {
  const footprints: Footprint[] = [];
  const translations: Point[] = [];
  for (const { name, acquisition, image, shape } of fields) {
    const factor = lengthFactor(worldUnit(image), unit);
    const extent = extentOf(image, shape, image.roles.x, image.roles.y);
    const { translation } = image.levels[0]!;
    translations.push([translation[image.roles.x]! * factor, (translation[image.roles.y] ?? 0) * factor]);
    footprints.push({
      name,
      ...(acquisition !== undefined && { acquisition }),
      size: [widthOf(extent) * factor, heightOf(extent) * factor],
      corner: [extent.x0 * factor, extent.y0 * factor],
    });
  }
  for (const group of byAcquisition(fields)) {
    const { size } = footprints[group[0]!]!;
    const stated = group.map((i) => translations[i]!);
    if (group.length > 1 ? distinct(stated, size[0]) : stated[0]!.some((value) => value !== 0)) continue;
    const points =
      group.length > 1
        ? stagePoints(
            group.map((i) => stage(fields[i]!)),
            unit,
            size,
          )
        : undefined;
    group.forEach((i, n) => {
      footprints[i]!.corner = points?.[n] ?? null;
    });
  }
  return footprints;
}

function stagePoints(positions: (StagePosition | undefined)[], unit: string | undefined, size: Point) {
  if (!positions.every((position) => position !== undefined)) return undefined;
  const points = positions.map(({ x, y, unit: own }): Point => {
    const factor = lengthFactor(own ?? "micrometer", unit);
    return [x * factor, y * factor];
  });
  if (isLengthUnit(unit) && positions.every((position) => isLengthUnit(position.unit))) {
    return distinct(points, size[0]) ? points : undefined;
  }
  // A reference frame has no size. Most are micrometres; if that would pile the fields up or scatter them,
  // keep their arrangement and let the nearest two touch.
  let nearest = Number.POSITIVE_INFINITY;
  for (const a of points) {
    for (const b of points) {
      const apart = Math.max(Math.abs(a[0] - b[0]) / size[0], Math.abs(a[1] - b[1]) / size[1]);
      if (apart > 0) nearest = Math.min(nearest, apart);
    }
  }
  if (!Number.isFinite(nearest)) return undefined;
  return nearest >= 0.5 && nearest <= 10 ? points : points.map(([x, y]): Point => [x / nearest, y / nearest]);
}
