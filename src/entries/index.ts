import type { DeepPartial, ViewState } from "../state/view-state";
import type { Source } from "../stores/source";
import type { Appearance } from "../viewer/appearance";
import { type Viewer, viewerOf } from "../viewer/viewer";
import { mountViewer } from "./mount";

export type { Problem } from "../model/problem";
export type { Pick } from "../viewer/pick";
export type { DeepPartial, Source, Viewer, ViewState };

export interface ViewerOptions extends Omit<Appearance, "isolated"> {
  source?: Source | Source[];
  state?: DeepPartial<ViewState>;
  /** Extra headers for each request, for portals with tokens. */
  headers?: (url: URL) => HeadersInit | Promise<HeadersInit>;
  credentials?: RequestCredentials;
}

/** Puts a viewer in `element`, which it fills. */
export function createViewer(element: HTMLElement, options: ViewerOptions = {}): Viewer {
  const { source = [], state, controls, theme = "dark", zoom, headers, credentials } = options;
  const core = mountViewer(element, { headers, credentials }, { controls, theme, zoom, isolated: true });
  const viewer = viewerOf(core);
  // A failure is shown in the viewer, and reaches `problem` listeners.
  core.session.open([source].flat(), state).catch(() => {});
  return viewer;
}
