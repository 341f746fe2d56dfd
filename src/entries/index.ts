export type { Problem } from "../model/problem";
export type { DeepPartial, ViewState } from "../state/view-state";
export type { Source } from "../stores/source";
export type { Pick } from "../viewer/pick";
export type { Selection } from "../viewer/selection";
export type { Viewer, ViewerEvents } from "../viewer/viewer";
export { createViewer, type ViewerOptions } from "./create-viewer";
