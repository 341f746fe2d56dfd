import { createStore } from "zustand/vanilla";
import type { Point } from "../../model/geometry";
import type { Pane } from "../stage/panes";

/** What a drag does in place of panning. */
export interface Tool {
  name: string;
  /** Shown while the tool is chosen. */
  hint?: string;
  /** Takes every drag in a side pane, where there is nothing to pan, and need not be chosen. */
  inSidePanes?: boolean;
  /** In the world of the pane, as that was when the drag began. */
  drag(from: Point, to: Point, pane: Pane): void;
  end?(): void;
}

/** What the pointer and keyboard are doing. Unlike the view state, none of it is in a link. */
export interface InputState {
  /** The name of the chosen tool. */
  tool: string | null;
  /** In CSS pixels of the canvas. */
  pointer: Point | null;
  /** Shown over the picture in place of the tool's own. */
  hint: string;
  /** When the wheel last scrolled the page for want of a modifier key. */
  scrolledAt: number;
  /** The name of a feature whose own panel stands in the side panel's place. */
  coveringPanel: string | null;
}

export const createInputState = () =>
  createStore<InputState>(() => ({ tool: null, pointer: null, hint: "", scrolledAt: 0, coveringPanel: null }));
