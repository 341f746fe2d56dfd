import type { Transform, WorldRect } from "../../model/geometry";
import type { PlateInfo, PlateOptions, WellEntry } from "../../model/plate";
import {
  cellRect,
  frameOf,
  gridBounds,
  gridOf,
  placeWell,
  type WellFrame,
  type WellGrid,
} from "../../model/plate-layout";
import { type Footprint, layoutWell, type WellLayout } from "../../model/well-layout";

export interface WellCell {
  well: WellEntry;
  row: number;
  column: number;
  rect: WorldRect;
}

/** Where a plate's wells are under one set of options. */
export class Arrangement {
  readonly frame: WellFrame;
  readonly grid: WellGrid;
  readonly cells: WellCell[];
  readonly bounds: WorldRect;
  readonly #byPath: Map<string, WellCell>;
  readonly #layouts = new WeakMap<Footprint[], WellLayout>();

  constructor(
    plate: PlateInfo,
    survey: Footprint[][],
    readonly options: PlateOptions,
  ) {
    const shown = survey.map((footprints) => this.layout(footprints));
    // A field number that no surveyed well has still needs cells the size of a field.
    const measurable = shown.some(({ rects }) => rects.some(Boolean));
    this.frame = frameOf(
      measurable ? shown : survey.map((footprints) => layoutWell(footprints, { ...options, field: 0 })),
    );
    this.grid = gridOf(plate, options);
    this.cells = this.grid.cells.map((cell) => ({ ...cell, rect: cellRect(this.frame.side, cell.row, cell.column) }));
    this.bounds = gridBounds(this.grid, this.frame.side);
    this.#byPath = new Map(this.cells.map((cell) => [cell.well.path, cell]));
  }

  cell(path: string): WellCell | undefined {
    return this.#byPath.get(path);
  }

  layout(footprints: Footprint[]): WellLayout {
    const layout = this.#layouts.get(footprints) ?? layoutWell(footprints, this.options);
    this.#layouts.set(footprints, layout);
    return layout;
  }

  place(cell: WellCell, footprints: Footprint[]): { layout: WellLayout; transform: Transform } {
    const layout = this.layout(footprints);
    return { layout, transform: placeWell(layout, this.frame, cell.rect) };
  }
}
