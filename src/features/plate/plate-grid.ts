import type { FieldSlot } from "../../engine/scene/well-group";
import { WellScene } from "../../engine/scene/well-scene";
import { PADDING, type Session } from "../../engine/session/session";
import { leadOf, requestOf } from "../../engine/stage/panes";
import { fitCamera, type Size, visibleRect } from "../../model/camera";
import { overlaps, widthOf } from "../../model/geometry";
import { gridBounds, gridOf } from "../../model/plate-layout";

/**
 * The grid of the open plate. It is there from the plate document on: cells are square, so before their true size
 * is known, a fitted grid of unit cells is already where the real one will be.
 */
export function plateGrid(session: Session, size: Size) {
  const state = session.state.getState();
  if (session.plate) {
    const { grid, frame } = session.plate.arrangement(state.plate);
    return { plate: session.plate.plate, grid, side: frame.side, camera: state.camera };
  }
  const [layer] = session.layers;
  const root = layer?.source.dataset?.root;
  if (
    root?.kind !== "plate" ||
    root.plate.wells.length === 1 ||
    layer!.failure ||
    leadOf(session.layers) ||
    !session.fitting
  )
    return undefined;
  const grid = gridOf(root.plate, state.plate);
  return { plate: root.plate, grid, side: 1, camera: fitCamera(gridBounds(grid, 1), size, PADDING.plate) };
}

/** The fields in view that are at least `pixels` wide, in wells that have several. */
export function captionedFields(session: Session, size: Size, pixels: number): FieldSlot[] {
  const [state, lead, { plate }] = [session.state.getState(), leadOf(session.layers), session];
  if (!lead) return [];
  const [request, seen, least] = [requestOf(state, lead), visibleRect(state.camera, size), pixels * state.camera.scale];
  const arrangement = plate?.arrangement(state.plate);
  const cells =
    arrangement && arrangement.frame.side >= least ? arrangement.cells.filter(({ rect }) => overlaps(rect, seen)) : [];
  const wells =
    lead.scene instanceof WellScene
      ? [lead.scene.slots(request)]
      : cells.map((cell) => plate!.slots(request, cell).slots);
  return wells
    .filter((slots) => slots.length > 1)
    .flat()
    .filter(({ rect }) => widthOf(rect) >= least && overlaps(rect, seen));
}
