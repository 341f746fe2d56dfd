import type { Root } from "../../model/dataset";
import { carry, mapRect, type Point, type WorldRect } from "../../model/geometry";
import type { PlateInfo } from "../../model/plate";
import { cellRect, type WellGrid } from "../../model/plate-layout";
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
  /** World units to one of its own. Below 1 where a well too large for its cell is drawn smaller than life. */
  magnification: number;
  /** In a screen, whose entries need not agree: its own unit, and its finest pixel in that unit. */
  ownScale?: { unit: string | undefined; pixel: number } | "unknown" | undefined;
}

/** One plate or image of a screen's list, whether or not it has been read. */
export interface EntryRegion extends NamedPlace {
  kind: "entry";
  /** What is scaled to fit its cell: an image, or all of a plate's rows and columns. The cell, until that is known. */
  filledRect: WorldRect;
  isStep: boolean;
  state: "unread" | "open" | "failed";
  /** Why it shows nothing, or less than it has. */
  note: string | undefined;
}

/**
 * A grid of wells. A screen has one for each plate whose rows and columns are known, or, where its wells are compared,
 * one for each of those. `plate`, `grid` and `isMissing` use paths inside the plate, which in a screen follow `path`.
 */
export interface PlateRegion extends NamedPlace {
  kind: "plate";
  plate: PlateInfo;
  grid: WellGrid;
  /** The corner of the grid's first cell. */
  origin: Point;
  cellSide: number;
  hasOverview: boolean;
  /** Whether a well has turned out to be unreadable. */
  isMissing(well: string): boolean;
}

/** The entries of a screen that share a value in the column that groups them, or the compared wells of one plate. */
export interface GroupRegion extends NamedPlace {
  kind: "group";
  count: number;
}

export interface InnerRegion extends NamedPlace {
  kind: "well" | "field";
  /** False for the only field of a well, which is no step of its own on the way in. */
  isStep: boolean;
}

/** A named part of a scene. Regions nest: an entry of a screen holds a plate, that wells, and a well fields. */
export type Region = GroupRegion | EntryRegion | PlateRegion | InnerRegion;
export type RegionOf<Kind extends Region["kind"]> = Kind extends "well" | "field"
  ? InnerRegion
  : Extract<Region, { kind: Kind }>;

/** The cell at a row and column of a plate's grid. */
export function cellIn({ origin, cellSide }: Pick<PlateRegion, "origin" | "cellSide">, row: number, column: number) {
  return mapRect(carry([0, 0], origin), cellRect(cellSide, row, column));
}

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
