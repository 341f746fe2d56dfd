import type { Root } from "../../model/dataset";
import type { WorldRect } from "../../model/geometry";
import type { PlateInfo } from "../../model/plate";
import type { WellGrid } from "../../model/plate-layout";
import type { FieldSlot } from "./well-group";

interface NamedPlace {
  /** Inside the source. */
  path: string;
  /** What the user is shown. */
  name: string;
  /** The room that it has: for a well, its whole cell. */
  rect: WorldRect;
  /** What its images cover. */
  imagesRect: WorldRect;
  /** Below 1 where a well too large for its cell is drawn smaller than life. */
  magnification: number;
}

export interface PlateRegion extends NamedPlace {
  kind: "plate";
  plate: PlateInfo;
  grid: WellGrid;
  cellSide: number;
  hasOverview: boolean;
  /** Whether a well has turned out to be unreadable. */
  isMissing(well: string): boolean;
}

export interface InnerRegion extends NamedPlace {
  kind: "well" | "field";
  /** False for the only field of a well, which is no step of its own on the way in. */
  isStep: boolean;
}

/** A named part of a scene. Regions nest: a plate holds wells, and a well holds fields. */
export type Region = PlateRegion | InnerRegion;
export type RegionOf<Kind extends Region["kind"]> = Kind extends "plate" ? PlateRegion : InnerRegion;

export function fieldName(root: Root, name: string): string {
  if (root.kind !== "collection") return `Field ${name}`;
  if (root.names && Object.hasOwn(root.names, name)) return root.names[name]!;
  return /^\d+$/.test(name) ? `Image ${name}` : name;
}

export function fieldRegions(root: Root, slots: FieldSlot[], magnification: number): InnerRegion[] {
  return slots.map(({ path, name, rect }) => {
    const isStep = slots.length > 1;
    return { kind: "field", path, name: fieldName(root, name), rect, imagesRect: rect, magnification, isStep };
  });
}
