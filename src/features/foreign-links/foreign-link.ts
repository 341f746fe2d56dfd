import type { Problem } from "../../base/problem";
import type { Session } from "../../engine/session/session";
import type { ViewPatch } from "../../engine/state/view-state";

/** Another viewer's link, in our terms. */
export interface ForeignLink {
  sources: string[];
  /** Unchecked, as a link's own view is. */
  view: unknown;
  problems: Problem[];
  /** The steps that need the data's metadata. Each runs once the layers are open, and gives a patch to apply. */
  landing: ((session: Session) => Promise<ViewPatch | undefined> | ViewPatch | undefined)[];
}
