// deck.gl exports its picking pass, but not the picker around it.
import type { Layer, PickingInfo } from "@deck.gl/core";
import { createTarget, destroyTarget } from "../../engine/render/allocation";
import type { Renderer } from "../../engine/render/renderer";
import { containsPoint, type Point } from "../../model/geometry";

export const rootOf = (layer: Layer): Layer => (layer.parent ? rootOf(layer.parent) : layer);

/** The topmost pickable object at CSS pixels of the canvas, as deck.gl describes one. */
export function pickLayers(renderer: Renderer, [x, y]: Point, mode: "hover" | "query"): PickingInfo | undefined {
  const { layerManager, deck, pixelRatio } = renderer;
  const viewport = renderer.viewports.find(({ pane }) => !pane.side && containsPoint(pane.rect, [x, y]));
  const layers = layerManager.getLayers().filter((layer) => layer.props.pickable && !layer.isComposite);
  if (!viewport || layers.length === 0) return undefined;

  const target = createTarget(deck.device, 1, 1, "rgba8unorm");
  if (!target) return undefined;
  const color = new Uint8Array(4);
  let picked: { pickedLayer: Layer; pickedObjectIndex: number } | undefined;
  renderer.asDeckDraws(() => {
    const { decodePickingColor } = deck.pickLayersPass.render({
      pass: `picking:${mode}`,
      layers,
      viewports: [viewport.startingAt([x, y])],
      onViewportActive: layerManager.activateViewport,
      pickingFBO: target,
      deviceRect: { x: 0, y: 0, width: 1, height: 1 },
      pickZ: false,
      shaderModuleProps: { project: { devicePixelRatio: pixelRatio } },
    });
    deck.device.readPixelsToArrayWebGL(target, { target: color });
    picked = decodePickingColor?.(color);
  });
  destroyTarget(target);
  if (!picked || picked.pickedObjectIndex < 0) return undefined;

  const coordinate = viewport.unproject([x - viewport.x, y - viewport.y]);
  const place = { x, y, pixel: [x, y] as Point, coordinate, viewport, pixelRatio };
  let info: PickingInfo = { ...place, color, picked: true, index: picked.pickedObjectIndex, layer: null };
  // Each composite layer on the way up turns its part's object into one of its own.
  for (let layer: Layer | null = picked.pickedLayer; layer && info; layer = layer.parent) {
    const sourceLayer = info.layer;
    info = layer.getPickingInfo({ info: { ...info, sourceLayer, layer }, mode, sourceLayer });
  }
  return info ?? undefined;
}
