import { sizeOf } from "../../engine/stage/panes";
import { toScreen } from "../../model/camera";
import { grow, heightOf, intersect, rectAt, rectBetween, widthOf } from "../../model/geometry";
import { useCore, useEvents, useView } from "../../ui/core-context";
import type { Annotations } from "../labels/annotations";
import { outlines } from "../labels/places";

const NAMED_PIXELS = 56;
const MOST_NAMES = 300;

export function RoiOutlines({ annotations }: { annotations: Annotations }) {
  const { stage, session } = useCore();
  useView((state) => state.camera);
  useEvents(stage.drawn);
  const pane = stage.views.find(({ layer }) => session.layers[layer] === annotations.layer)?.pane;
  if (!pane) return null;
  const size = sizeOf(pane.rect);
  const boxes = outlines(annotations).flatMap(({ rect: { x0, y0, x1, y1 }, ...box }) => {
    const whole = rectBetween(toScreen(pane.camera, size, [x0, y0]), toScreen(pane.camera, size, [x1, y1]));
    const rect = intersect(whole, grow(rectAt([0, 0], size), 2));
    return rect ? { ...box, rect } : [];
  });
  const named = boxes.filter(({ rect }) => widthOf(rect) >= NAMED_PIXELS && heightOf(rect) >= 24).slice(0, MOST_NAMES);
  return (
    <svg
      className="zs-marks zs-rois"
      role="img"
      aria-label="Regions"
      style={{ left: pane.rect.x0, top: pane.rect.y0, width: size[0], height: size[1] }}
    >
      <path d={boxes.map(({ rect: { x0, y0, x1, y1 } }) => `M${x0} ${y0}H${x1}V${y1}H${x0}Z`).join("")} />
      {named.map(({ key, name, rect }) => (
        <text key={key} x={rect.x1 - 6} y={rect.y0 + 16}>
          {name}
        </text>
      ))}
    </svg>
  );
}
