// How a feature joins a viewer. The engine calls what is here, and knows no feature by name.
import type { Layer } from "@deck.gl/core";
import type { Point } from "../model/geometry";
import type { ViewerCore } from "./core";
import type { Tool } from "./input/tools";
import type { OpenLayer } from "./session/open-layer";
import type { DrawnLayout } from "./stage/frame-of";
import type { Drawing, PaneView } from "./stage/overlay";
import type { LayerView } from "./stage/panes";
import type { Pick } from "./stage/pick";
import type { FeatureSchema } from "./state/state-schema";
import type { LayerState } from "./state/view-state";

/** A part of the card that follows the pointer. */
export interface HoverNote {
  title: string;
  lines: [name: string, value: unknown][];
}

/** What a feature adds, to a viewer or to one of its layers. Points are in CSS pixels of the canvas. */
export interface FeatureParts {
  /** Further views whose tiles are loaded with those of a layer's images. Only for a layer's parts. */
  views?(images: LayerView, state: LayerState): LayerView[];
  /** deck.gl layers to draw over the images, on screen and in exports. */
  layers?(layout: DrawnLayout): Layer[];
  /** Lines and words over one pane, on screen and in exports. */
  overlay?(view: PaneView): Drawing | undefined;
  tools?: Tool[];
  /** Says whether it has used the key. */
  onKey?(event: KeyboardEvent): boolean;
  /** For the wheel with Shift. Says whether it has used the travel. */
  onShiftWheel?(pixels: number): boolean;
  /** Adds to what `pick` gives. */
  pick?(point: Point, picks: Pick[]): Promise<void>;
  hoverNotes?(point: Point, signal: AbortSignal): Promise<HoverNote[]>;
  /** While true, the picture is not complete. Only for a layer's parts. */
  readonly busy?: boolean;
  /** What `idle()` waits for once the picture is complete. */
  settled?(): Promise<unknown>;
  /** Another source has taken the first layer's place. */
  reset?(): void;
  /** The user has pressed Retry. Only for a layer's parts. */
  forgetFailures?(): void;
  /** The layer has closed. A viewer's parts follow `core.signal` instead. */
  close?(): void;
}

export interface Feature<OfViewer extends FeatureParts = FeatureParts, OfLayer extends FeatureParts = FeatureParts> {
  /** The name of its folder, by which its panels are found. */
  name: string;
  stateSchema?: FeatureSchema;
  /** Runs before the first request, so it has to be small. */
  start?(core: ViewerCore): OfViewer;
  /** Imports the rest, for one open layer: when `isWanted` says so, or once the panels may show it. */
  load?(core: ViewerCore, layer: OpenLayer): Promise<OfLayer | undefined>;
  isWanted?(state: LayerState): boolean;
}
