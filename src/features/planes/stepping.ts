// Going through the planes that are not shown, by keys and by the wheel.
import type { Session } from "../../engine/session/session";
import { isShown } from "../../engine/state/resolve";
import { clamp } from "../../model/geometry";
import type { Dimension } from "../../model/plane-request";

const WHEEL_PER_PLANE = 50;

/** Where an image has only one of the two, both stand for it. */
function hiddenAxes(session: Session): { depth: Dimension; time: Dimension } | undefined {
  const { plane } = session.state.getState();
  const hidden = session.dimensions.filter((dimension) => dimension.size > 1 && !isShown(dimension, plane));
  const [first] = hidden;
  return first && { depth: hidden.find(({ role }) => role) ?? first, time: hidden.find(({ role }) => !role) ?? first };
}

/** Under a projection, it moves the range. */
function step(session: Session, { name, size }: Dimension, by: number): void {
  const { position, projection } = session.state.getState();
  if (projection?.axis === name) {
    const shift = clamp(by, -projection.from, size - 1 - projection.to);
    session.update({ projection: { ...projection, from: projection.from + shift, to: projection.to + shift } });
  } else session.update({ position: { [name]: clamp((position[name] ?? 0) + by, 0, size - 1) } });
}

export function stepByKey(session: Session, { key, target }: KeyboardEvent): boolean {
  const axes = hiddenAxes(session);
  if (!axes) return false;
  if (key === "[" || key === "]") step(session, axes.depth, key === "]" ? 1 : -1);
  else if (key === "," || key === ".") step(session, axes.time, key === "." ? 1 : -1);
  else if (key === " " && !(target as Element).closest("button, input, summary, a"))
    session.update({ playback: session.state.getState().playback ? null : { axis: axes.time.name } });
  else return false;
  return true;
}

export function stepByWheel(session: Session): (pixels: number) => boolean {
  let travel = 0;
  return (pixels) => {
    const axes = hiddenAxes(session);
    if (!axes) return false;
    travel += pixels;
    if (Math.abs(travel) < WHEEL_PER_PLANE) return true;
    step(session, axes.depth, Math.sign(travel));
    travel = 0;
    return true;
  };
}
