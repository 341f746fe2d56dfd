import { expect, test } from "vitest";
import { wheelTravel, wheelZoomFactor } from "./wheel-zoom";

test.each([false, true])("more travel zooms further out, and never by a jump (Ctrl: %s)", (withCtrl) => {
  for (let travel = -500; travel < 500; travel += 0.5) {
    const step = wheelZoomFactor(travel + 0.5, withCtrl) / wheelZoomFactor(travel, withCtrl);
    expect(step).toBeLessThan(1);
    expect(step).toBeGreaterThan(0.995);
    expect(wheelZoomFactor(travel, withCtrl) * wheelZoomFactor(-travel, withCtrl)).toBeCloseTo(1, 12);
  }
});

test("a pinch follows the fingers, and a notch with Ctrl stays a small step", () => {
  // Chromium reports a pinch by a factor s as a delta of -100 ln s.
  expect(wheelZoomFactor(-100 * Math.log(1.1), true)).toBeCloseTo(1.1, 2);
  expect(wheelZoomFactor(-120, true)).toBeLessThan(1.6);
  expect(wheelZoomFactor(-300, false)).toBe(2);
});

test("lines and pages count as pixels, and a sideways wheel only with Shift", () => {
  const wheel = { deltaX: 0, deltaY: 3, deltaMode: 0, shiftKey: false };
  expect([0, 1, 2].map((deltaMode) => wheelTravel({ ...wheel, deltaMode }))).toEqual([3, 99, 1200]);
  expect([false, true].map((shiftKey) => wheelTravel({ ...wheel, deltaX: 5, deltaY: 0, shiftKey }))).toEqual([0, 5]);
});
