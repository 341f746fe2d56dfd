import { joinPath } from "../../base/path";
import { mapRect, type Transform, union, type WorldRect } from "../../model/geometry";
import { type FieldEntry, inAcquisition } from "../../model/plate";
import type { WellLayout } from "../../model/well-layout";
import type { Pyramid } from "./pyramid";
import { type ImageGroup, placeInSlot, type SceneRequest } from "./scene";
import type { Well } from "./well";

export interface FieldSlot {
  /** Inside the source. */
  path: string;
  name: string;
  /** Among the well's footprints. */
  index: number;
  rect: WorldRect;
}

/** Where the shown fields of a well are in the scene. */
export function fieldSlots(
  well: Well,
  layout: WellLayout,
  transform: Transform,
  acquisition: number | undefined,
): FieldSlot[] {
  return (well.footprints ?? []).flatMap((footprint, index) => {
    const rect = layout.rects[index];
    if (!rect || !inAcquisition(footprint, acquisition)) return [];
    return [{ path: joinPath(well.path, footprint.name), name: footprint.name, index, rect: mapRect(transform, rect) }];
  });
}

/** The well's own images in their slots. `cell` is marked if the well has failed as a whole. */
export function wellGroup(
  well: Well,
  slots: FieldSlot[],
  factor: number,
  { plane }: SceneRequest,
  cell: WorldRect,
): ImageGroup {
  const group: ImageGroup = {
    rect: union(slots.map(({ rect }) => rect)) ?? cell,
    well,
    images: [],
    standIns: [],
    failed: [],
  };
  const lost =
    well.listing === "failed" || (well.confirmed && well.footprints?.length === 0 && well.listing?.fields.length !== 0);
  if (lost) return { ...group, rect: cell, failed: [cell] };
  for (const { name, rect } of well.placeable ? slots : []) {
    const pyramid = well.pyramid(name);
    if (pyramid?.shape.length) group.images.push(placeInSlot(pyramid, plane, rect, factor));
    else if (well.confirmed) group.failed.push(rect);
  }
  return group;
}

export function spread<T>(items: T[], most: number): T[] {
  const count = Math.min(most, items.length);
  return Array.from({ length: count }, (_, i) => items[Math.round((i * (items.length - 1)) / Math.max(1, count - 1))]!);
}

/** The readable images of one acquisition in a confirmed well. */
export function imagesOf(well: Well, acquisition: number | undefined): Pyramid[] {
  return well.fields().flatMap((field) => (inAcquisition(field, acquisition) ? [field.pyramid] : []));
}

/** The acquisitions that hold any of the fields, in the order of `declared` and then as they come. */
export function acquisitionsOf(wells: { footprints: FieldEntry[] | undefined }[], declared: number[] = []): number[] {
  const used = wells.flatMap((well) => well.footprints?.flatMap(({ acquisition }) => acquisition ?? []) ?? []);
  if (used.length === 0) return [];
  const found = new Set(used);
  return [...new Set([...declared.filter((id) => found.has(id)), ...found, ...declared])];
}
