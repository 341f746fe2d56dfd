/** Pixels in one unit of each `deltaMode`: a pixel, a line, a page. */
const PIXELS_PER_UNIT = [1, 33, 400];
/** Wheel travel that doubles the zoom. At the second rate the picture follows the fingers of a trackpad's pinch. */
const PIXELS_PER_DOUBLING = { wheel: 300, pinch: 70 };
/** A pinch comes as a wheel with Ctrl, in steps smaller than this. A mouse's notch is about 100. */
const LARGEST_PINCH_STEP = 20;

type Wheel = Pick<WheelEvent, "deltaX" | "deltaY" | "deltaMode" | "shiftKey">;

/** In pixels; positive is away from the picture. */
export function wheelTravel(event: Wheel): number {
  // Browsers turn a wheel with Shift sideways.
  const delta = event.deltaY || (event.shiftKey ? event.deltaX : 0);
  return delta * (PIXELS_PER_UNIT[event.deltaMode] ?? 1);
}

/**
 * Above 1 is closer. Nothing tells a pinch from a mouse's wheel with Ctrl, so the start of each step counts at the
 * pinch's rate and the rest at the wheel's: more travel always zooms more, and nowhere by a jump.
 */
export function wheelZoomFactor(travel: number, withCtrl: boolean): number {
  const pinched = withCtrl ? Math.min(Math.abs(travel), LARGEST_PINCH_STEP) : 0;
  const doublings = pinched / PIXELS_PER_DOUBLING.pinch + (Math.abs(travel) - pinched) / PIXELS_PER_DOUBLING.wheel;
  return 2 ** (-Math.sign(travel) * doublings);
}
