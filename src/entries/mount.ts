import { messageOf, warning } from "../model/problem";
import type { HttpOptions } from "../stores/http-request";
import type { Host } from "../ui/host";
import type { Appearance } from "../viewer/appearance";
import { ViewerCore } from "../viewer/core";

/** A viewer in `element`, with panels if asked for. Their code loads while the picture does. */
export function mountViewer(
  element: HTMLElement,
  http: HttpOptions,
  appearance: Appearance,
  host: Host = {},
): ViewerCore {
  const core = new ViewerCore(element, http, appearance);
  if (core.session.controls) {
    import("../ui/mount-panels").then(
      ({ mountPanels }) => core.signal.aborted || mountPanels(core, host),
      (error) =>
        core.session.problems.report(
          warning("panels_unavailable", "", `The controls could not be loaded (${messageOf(error)}). Reload the page.`),
        ),
    );
  }
  return core;
}
