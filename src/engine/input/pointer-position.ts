import type { Size } from "../../model/camera";
import type { Point } from "../../model/geometry";

export interface ClientPosition {
  clientX: number;
  clientY: number;
}

const PROBE = { pixels: 10, zoom: 7 };

function cssZoomOf(element: Element): number {
  let zoom = 1;
  let at: Element | null | undefined = element;
  while (at) {
    zoom *= Number.parseFloat(getComputedStyle(at).getPropertyValue("zoom")) || 1;
    at = at.assignedSlot ?? at.parentElement ?? (at.getRootNode() as Partial<ShadowRoot>).host;
  }
  return zoom;
}

/** Safari, and Chrome before 128, divide an element's rectangle by its CSS `zoom`, but not the pointer's position. */
function rectanglesOmitZoom({ ownerDocument }: Element): boolean {
  const probe = ownerDocument.createElement("div");
  probe.style.cssText = `all: initial; position: fixed; width: ${PROBE.pixels}px; zoom: ${PROBE.zoom}`;
  ownerDocument.documentElement.append(probe);
  const { width } = probe.getBoundingClientRect();
  probe.remove();
  return Math.abs(width - PROBE.pixels) < 0.5;
}

/**
 * Turns a pointer's position into one in `element`, whose border box spans `size` in the caller's units. It holds
 * under any `transform: scale()` and CSS `zoom` above the element, for as long as the element does not move.
 */
export function pointerMapping(element: Element, size: Size): (position: ClientPosition) => Point {
  const { left, top, width, height } = element.getBoundingClientRect();
  const zoom = cssZoomOf(element);
  const omitted = zoom !== 1 && rectanglesOmitZoom(element) ? zoom : 1;
  const across = size[0] / width || 1;
  const down = size[1] / height || 1;
  return ({ clientX, clientY }) => [(clientX / omitted - left) * across, (clientY / omitted - top) * down];
}
