import type { Session } from "../../engine/session/session";
import { type WorldRect, widthOf } from "../../model/geometry";

/** What a heading needs on screen, if it is not to lie on the row above. */
const ROOM_PIXELS = { width: 40, height: 15 };

/** The groups of a screen that have room for a heading at the present zoom. */
export function headedGroups(session: Session, seen: WorldRect) {
  const { scale } = session.state.getState().camera;
  return session
    .regionsIn("group", seen)
    .filter(
      ({ rect, imagesRect }) =>
        widthOf(rect) >= ROOM_PIXELS.width * scale && imagesRect.y0 - rect.y0 >= ROOM_PIXELS.height * scale,
    );
}
