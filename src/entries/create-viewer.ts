import type { Source } from "../data/stores/source";
import type { ViewerCore } from "../engine/core";
import type { Feature } from "../engine/feature";
import type { Appearance } from "../engine/shell/appearance";
import type { DeepPartial, ViewState } from "../engine/state/view-state";
import { FEATURES } from "../features";
import { mountViewer } from "./mount";
import { TokenScope } from "./token-scope";
import { type Viewer, viewerOf } from "./viewer";

export interface ViewerOptions extends Omit<Appearance, "isolated"> {
  source?: Source | Source[] | undefined;
  state?: DeepPartial<ViewState> | undefined;
  /** Extra headers for each request to a trusted origin, for portals with tokens. */
  headers?: ((url: URL) => HeadersInit | Promise<HeadersInit>) | undefined;
  /** The only origins that get `headers`. By default, those of the sources passed as `source`, to `open` or to `add`. */
  trustedOrigins?: string[] | undefined;
  credentials?: RequestCredentials | undefined;
}

/**
 * Puts a viewer in `element`, which it fills.
 *
 * @example
 * const viewer = createViewer(element, { source: "https://data.example.org/plate.zarr" });
 * await viewer.focus("B/3");
 */
export function createViewer(element: HTMLElement, options: ViewerOptions = {}): Viewer {
  return createViewerWith(element, options, []).viewer;
}

export function createViewerWith(
  element: HTMLElement,
  options: ViewerOptions,
  moreFeatures: Feature[],
): { viewer: Viewer; core: ViewerCore } {
  const { source = [], state, controls, theme = "dark", zoom, headers, trustedOrigins, credentials } = options;
  const scope = new TokenScope(trustedOrigins);
  const http = { headers: scope.limit(headers), credentials };
  const core = mountViewer(element, http, { controls, theme, zoom, isolated: true }, [...FEATURES, ...moreFeatures]);
  const viewer = viewerOf(core);
  const vouched = <S extends Source | Source[]>(given: S) => {
    if (headers) scope.vouchFor([given].flat() as Source[]);
    return given;
  };
  // A failure is shown in the viewer, and reaches `problem` listeners.
  core.session.open([vouched(source)].flat(), state).catch(() => {});
  const open: Viewer["open"] = (given) => viewer.open(vouched(given));
  return { core, viewer: { ...viewer, open, add: (given) => viewer.add(vouched(given)) } };
}
