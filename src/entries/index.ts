export type { Problem } from "../base/problem";
export type { Source } from "../data/stores/source";
export type { Pick } from "../engine/stage/pick";
export type { DeepPartial, ViewState } from "../engine/state/view-state";
export { createViewer, type ViewerOptions } from "./create-viewer";
export type { Selection } from "./selection";
export type { Viewer, ViewerEvents } from "./viewer";
