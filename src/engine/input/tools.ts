import { createStore } from "zustand/vanilla";
import type { Point, WorldRect } from "../../model/geometry";

/** What the pointer and keyboard are doing. Unlike the view state, none of it is in a link. */
export interface Tools {
  /** What a drag does. */
  tool: "pan" | "ruler" | "region";
  /** The region to export, in the world, and whether its drag has ended. */
  region: { rect: WorldRect; done: boolean } | null;
  /** In CSS pixels of the canvas. */
  pointer: Point | null;
  /** The well name being typed. */
  typed: string;
  /** When the wheel last scrolled the page for want of a modifier key. */
  scrolledAt: number;
  /** Wells marked to be compared, by path. */
  marked: string[];
}

export const createTools = () =>
  createStore<Tools>(() => ({ tool: "pan", region: null, pointer: null, typed: "", scrolledAt: 0, marked: [] }));
export type ToolStore = ReturnType<typeof createTools>;
