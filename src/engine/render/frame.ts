import type { Layer } from "@deck.gl/core";
import type { Camera } from "../../model/camera";
import type { ScreenRect } from "../../model/geometry";
import type { ChannelSettings } from "../../model/rendering";
import type { DrawList } from "../tiles/draw-list";

export interface ChannelStyle extends Omit<ChannelSettings, "lut" | "label" | "visible"> {
  /** 256 × RGB, in place of `color`. */
  table: Uint8Array | undefined;
}

/** A part of the canvas with a camera of its own. It becomes a deck.gl viewport. */
export interface FramePane {
  rect: ScreenRect;
  camera: Camera;
  /** One of the three-plane view's sections, whose world is not that of the state's camera. */
  side?: boolean;
}

/** Quads in one pane. */
export interface PlacedQuads<List = DrawList> {
  list: List;
  pane: FramePane;
  /** World units in one of the list's own. */
  unitFactor: number;
}

/** One layer's channels in one pane. */
export interface ImageDraw extends PlacedQuads {
  styles: Map<number, ChannelStyle>;
  opacity: number;
  /** Hides the layers beneath as far as its opacity says, instead of adding to them. */
  covers: boolean;
  markSaturated: boolean;
}

/** Images and failures are plain data, since deck.gl loads only while the first chunks are on their way. */
export interface Frame {
  /** Device pixels. */
  width: number;
  height: number;
  pixelRatio: number;
  panes: FramePane[];
  images: ImageDraw[];
  /** The lists that mark something as unreadable. */
  failures: PlacedQuads[];
  /** Of features and of the host, bottom to top. */
  layers: Layer[];
}
