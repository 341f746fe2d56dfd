import { expect, test } from "vitest";
import { FramePacer } from "./frame-pacer";

/** Draws a frame that costs `cost` at `time`, and gives the wait for the next. */
function draw(pacer, time, cost) {
  pacer.onRefresh(time);
  pacer.onCost(cost);
  return pacer.dueAt - time;
}

test("the first tile is drawn at once, and the next frame waits until that one has been measured", () => {
  const pacer = new FramePacer();
  expect(pacer.dueAt).toBe(0);
  pacer.onRefresh(1000);
  expect(pacer.dueAt).toBe(3500);
  pacer.onCost(100);
  expect(pacer.dueAt).toBe(1300);
});

test.each([2, 15, 100, 400])("frames of %i ms take at most a third of the time while tiles stream in", (cost) => {
  const pacer = new FramePacer();
  for (let time = 0; time < 30_000; ) {
    const wait = draw(pacer, time, cost);
    expect(wait).toBeGreaterThanOrEqual(3 * cost);
    expect(wait).toBeLessThanOrEqual(Math.min(2500, Math.max(30, 25 * cost)) + 1e-6);
    time += wait;
  }
});

test("one costly frame does not slow the next, but two do", () => {
  const pacer = new FramePacer();
  expect([20, 500, 500, 20].map((cost) => draw(pacer, 0, cost))).toEqual([60, 60, 1500, 60]);
});

test("frames thin out as loading goes on, but the last is not kept waiting, nor those of a new view", () => {
  const pacer = new FramePacer();
  expect([draw(pacer, 0, 100), draw(pacer, 2000, 100)]).toEqual([300, 900]);
  pacer.onWhole();
  expect(pacer.dueAt).toBe(0);
  draw(pacer, 3000, 100);
  pacer.onWhole();
  expect(pacer.dueAt).toBe(4200);
  pacer.restart();
  expect(pacer.dueAt).toBe(3300);
});
