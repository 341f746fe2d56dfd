import { useStore } from "zustand";
import { joinPath } from "../../base/path";
import { mainRect, sizeOf } from "../../engine/stage/panes";
import { plateGrids } from "../../engine/stage/plate-grid";
import { rectOnScreen } from "../../model/camera";
import { grow, intersect, rectAt } from "../../model/geometry";
import { wellName } from "../../model/plate";
import { cellRect } from "../../model/plate-layout";
import { useCore, useEvents, useView } from "../../ui/core-context";
import type { Inspection } from "./inspection";

const FLAG_PIXELS = 14;
const WELLS_NAMED = 30;

function Marks({ inspection }: { inspection: Inspection }) {
  const { session, stage } = useCore();
  const findings = useStore(inspection.state, (state) => state.findings);
  const view = useView((all) => all);
  const size = sizeOf(mainRect(view, session.size));
  useEvents(stage.drawn);
  const { grids, camera } = plateGrids(session, size);
  const [shown] = session.screen ? [] : grids;
  const cells = shown?.grid.cells.filter(({ well }) => findings.worst(joinPath(well.path)) === "error") ?? [];
  if (!shown || cells.length === 0) return null;

  const rects = cells.flatMap(({ row, column }) => {
    const onScreen = rectOnScreen(camera, size, cellRect(shown.cellSide, row, column));
    return intersect(grow(onScreen, 1), grow(rectAt([0, 0], size), 2 * FLAG_PIXELS)) ?? [];
  });
  // A flag in the corner too, so that the mark does not rest on colour alone.
  const flags = rects.map(({ x0, x1, y0 }) => {
    const side = Math.min(FLAG_PIXELS, (x1 - x0) / 2);
    return `M${x1} ${y0}h${-side}l${side} ${side}z`;
  });
  const names = cells.slice(0, WELLS_NAMED).map(({ well }) => wellName(shown.plate, well));
  const label = `Wells with errors: ${names.join(", ")}${cells.length > WELLS_NAMED ? ` and ${cells.length - WELLS_NAMED} more` : ""}`;
  return (
    <svg className="zs-faulty-wells" role="img" aria-label={label} width={size[0]} height={size[1]}>
      <path fill="none" d={rects.map(({ x0, y0, x1, y1 }) => `M${x0} ${y0}H${x1}V${y1}H${x0}z`).join("")} />
      <path d={flags.join("")} />
    </svg>
  );
}

/** Outlines the wells in which the deep check found an error. Until there is one, frames cost it nothing. */
export function WellMarks({ inspection }: { inspection: Inspection }) {
  const hasErrors = useStore(inspection.state, ({ report }) => report?.valid === false);
  return hasErrors && !inspection.isScreen && <Marks inspection={inspection} />;
}
