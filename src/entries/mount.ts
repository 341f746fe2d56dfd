import { messageOf, toProblem, warning } from "../base/problem";
import { blockedScript } from "../base/security-policy";
import type { HttpOptions } from "../data/stores/http-options";
import { ViewerCore } from "../engine/core";
import type { Feature } from "../engine/feature";
import type { Appearance } from "../engine/shell/appearance";
import { FEATURES } from "../features";
import type { Host } from "../ui/host";

/** Whichever late script of ours a policy stops, the policy is named. Scripts from elsewhere are the host's matter. */
function reportBlockedScripts({ session, signal }: ViewerCore): void {
  const folder = String(import.meta.url).replace(/[^/]*$/, "");
  const hear = (violation: SecurityPolicyViolationEvent) => {
    const { disposition, blockedURI, effectiveDirective } = violation;
    const ours = folder && blockedURI.startsWith(folder) && effectiveDirective.startsWith("script-src");
    const blocked = ours && disposition === "enforce" && blockedScript(violation);
    if (blocked) session.problems.report(toProblem(blocked, ""));
  };
  document.addEventListener("securitypolicyviolation", hear, { signal });
}

/** A viewer in `element`, with panels if asked for. Their code loads while the picture does. */
export function mountViewer(
  element: HTMLElement,
  http: HttpOptions,
  appearance: Appearance,
  features: Feature[] = FEATURES,
  host: Host = {},
): ViewerCore {
  const core = new ViewerCore(element, http, appearance, features);
  reportBlockedScripts(core);
  if (core.session.controls) {
    import("../features/panels").then(
      ({ showPanels }) => core.signal.aborted || showPanels(core, host),
      (error) =>
        core.session.problems.report(
          warning("panels_unavailable", "", `The controls could not be loaded (${messageOf(error)}). Reload the page.`),
        ),
    );
  }
  return core;
}
