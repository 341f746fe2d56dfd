import { type Camera, fitCamera, type Size, visibleRect } from "../../model/camera";
import { gridBounds, gridOf } from "../../model/plate-layout";
import type { PlateRegion } from "../scene/region";
import { PADDING, type Session } from "../session/session";
import { leadOf } from "./panes";

export type PlateGrid = Pick<PlateRegion, "path" | "plate" | "grid" | "origin" | "cellSide" | "isMissing">;

/**
 * The grids in view. A lone plate's is there from its document on: cells are square, so before their true size is
 * known, a fitted grid of unit cells is already where the real one will be.
 */
export function plateGrids(session: Session, size: Size): { grids: PlateGrid[]; camera: Camera } {
  const { camera, plate: options } = session.state.getState();
  const grids = session.regionsIn("plate", session.screen && visibleRect(camera, size));
  const [layer] = session.layers;
  const root = layer?.source.dataset?.root;
  const isOpening = !layer?.failure && !leadOf(session.layers) && session.fitting;
  if (!isOpening || root?.kind !== "plate" || root.plate.wells.length === 1) return { grids, camera };
  const grid = gridOf(root.plate, options);
  return {
    grids: [{ path: "", plate: root.plate, grid, origin: [0, 0], cellSide: 1, isMissing: () => false }],
    camera: fitCamera(gridBounds(grid, 1), size, PADDING.plate),
  };
}
