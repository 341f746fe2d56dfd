import type { LabelStyle } from "../../features/labels/label-style";
import type { Camera } from "../../model/camera";
import type { Rect } from "../../model/geometry";
import type { ChannelSettings } from "../../model/rendering";
import type { DrawList } from "../tiles/draw-list";

export interface ChannelStyle extends Omit<ChannelSettings, "lut" | "label" | "visible"> {
  /** 256 × RGB, in place of `color`. */
  table: Uint8Array | undefined;
}

/** One layer in one pane. */
export interface Batch {
  list: DrawList;
  camera: Camera;
  /** In CSS pixels of the canvas. */
  pane: Rect;
  styles: Map<number, ChannelStyle>;
  opacity: number;
  /** Hides the layers beneath as far as its opacity says, instead of adding to them. */
  covers: boolean;
  markSaturated: boolean;
  /** Set where the list holds labels: the style of each image that has one yet. */
  labels?: Map<string, LabelStyle | undefined> | undefined;
  /** Set where the list holds a heat map's flat colours: their opacity. */
  wash?: number;
}

export interface Frame {
  /** Device pixels. */
  width: number;
  height: number;
  pixelRatio: number;
  batches: Batch[];
}
