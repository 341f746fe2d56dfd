// The viewer on the host's own deck.gl, so that the host's layers and ours share one camera and one context.
import type { LayersList, PickingInfo } from "@deck.gl/core";
import { hostLayers } from "../features/host-layers";
import { createViewerWith, type ViewerOptions } from "./create-viewer";
import type { Viewer } from "./viewer";

export interface DeckViewer extends Viewer {
  /** Replaces the host's layers, which are drawn over the picture. Their positions are in world units. */
  setDeckLayers(layers: LayersList): void;
  /** The topmost object of the pickable layers, at CSS pixels of the canvas. */
  pickDeckObject(x: number, y: number): PickingInfo | null;
}

/**
 * Puts a viewer in `element`, which it fills.
 *
 * @example
 * const viewer = createViewer(element, { source });
 * viewer.setDeckLayers([new ScatterplotLayer({ id: "cells", data: cells, getPosition: ({ x, y }) => [x, y] })]);
 */
export function createViewer(element: HTMLElement, options: ViewerOptions = {}): DeckViewer {
  const { viewer, core } = createViewerWith(element, options, [hostLayers]);
  const layers = core.partsOf(hostLayers);
  return {
    ...viewer,
    setDeckLayers: (list) => layers.set(list),
    pickDeckObject: (x, y) => layers.objectAt([x, y]) ?? null,
  };
}
