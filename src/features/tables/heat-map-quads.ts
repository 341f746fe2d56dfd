// One quad for each plate, and one texel for each well: software WebGL would spend its time on 192,000 quads.
import type { Quads } from "../../engine/render/quad-layer";
import type { PlateRegion } from "../../engine/scene/region";
import { QUAD_FLOATS } from "../../engine/tiles/draw-list";
import { pitchOf } from "../../model/plate-layout";
import type { Heat } from "./heat-map-colors";

export const CELLS_ACROSS = 2048;

export interface HeatQuads {
  list: Quads;
  /** RGBA words, `CELLS_ACROSS` to a line. Each plate's rows follow one another. */
  cells: Uint32Array;
  smallestCell: number;
  isComparison: boolean;
}

export function heatQuads(heat: Heat, regions: PlateRegion[]): HeatQuads {
  const { index } = heat.scores.plates;
  const known = regions.filter(({ path }) => index.plate(path));
  const room = known.reduce((sum, { grid }) => sum + grid.rows * grid.columns, 0);
  const cells = new Uint32Array(Math.ceil(room / CELLS_ACROSS) * CELLS_ACROSS);
  const quads: number[] = [];
  let first = 0;
  let smallestCell = Number.POSITIVE_INFINITY;
  for (const { path, grid, origin, cellSide } of known) {
    const { shape, start } = index.plate(path)!;
    const places = index.placesIn(shape);
    let colored = 0;
    for (const { well, row, column } of grid.cells) {
      const place = places.get(well.path);
      const color = place === undefined ? 0 : heat.colorAt(start + place);
      cells[first + row * grid.columns + column] = color;
      colored |= color;
    }
    if (colored === 0) continue;
    const pitch = pitchOf(cellSide);
    // The gap after the last row and column is left out.
    const [across, down] = [grid.columns - 1 + cellSide / pitch, grid.rows - 1 + cellSide / pitch];
    quads.push(...origin, origin[0] + across * pitch, origin[1] + down * pitch, 0, 0, across, down);
    quads.push(first % CELLS_ACROSS, Math.floor(first / CELLS_ACROSS), grid.columns, 0);
    first += grid.rows * grid.columns;
    smallestCell = Math.min(smallestCell, cellSide);
  }
  const list: Quads = {
    origin: { center: [0, 0], scale: 1 },
    quads: Float32Array.from(quads),
    floatsPerQuad: QUAD_FLOATS,
  };
  return { list, cells, smallestCell, isComparison: regions.some(({ grid }) => grid.selection) };
}
