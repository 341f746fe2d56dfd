import { fitCamera, type Size } from "../../model/camera";
import { gridBounds, gridOf } from "../../model/plate-layout";
import { PADDING, type Session } from "../session/session";
import { leadOf } from "./panes";

/**
 * The grid of the open plate. It is there from the plate document on: cells are square, so before their true size
 * is known, a fitted grid of unit cells is already where the real one will be.
 */
export function plateGrid(session: Session, size: Size) {
  const state = session.state.getState();
  const [region] = session.regionsIn("plate");
  if (region) return { plate: region.plate, grid: region.grid, side: region.cellSide, camera: state.camera };
  const [layer] = session.layers;
  const root = layer?.source.dataset?.root;
  const isOpening = !layer?.failure && !leadOf(session.layers) && session.fitting;
  if (!isOpening || root?.kind !== "plate" || root.plate.wells.length === 1) return undefined;
  const grid = gridOf(root.plate, state.plate);
  return { plate: root.plate, grid, side: 1, camera: fitCamera(gridBounds(grid, 1), size, PADDING.plate) };
}
