import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { FramePacer } from "./frame-pacer";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function rig() {
  const queue = { unfinished: 50, most: undefined, limit: (most) => Object.assign(queue, { most }) };
  const pacer = new FramePacer(queue);
  return { queue, pacer, wait: () => pacer.dueAt - performance.now() };
}

test("in software the first frame waits for the requests under way, and no more start until they are in", () => {
  const { queue, pacer, wait } = rig();
  pacer.onTile(true);
  vi.advanceTimersByTime(200);
  expect([pacer.gathering, queue.most]).toEqual([true, 0]);
  queue.unfinished = 1;
  pacer.onTile(true);
  expect([pacer.gathering, wait()]).toEqual([false, 0]);
  vi.advanceTimersByTime(1);
  expect(queue.most).toBe(Infinity);
});

test.each([
  ["a stalled request", 5000, 300],
  ["a trickle of tiles", 100, 1000],
])("%s holds up neither the first frame nor the queue for long, even if no frame comes", (_, gap, longest) => {
  const { queue, pacer } = rig();
  for (let time = 0; time < longest; time += 100) {
    if (time % gap === 0) pacer.onTile(true);
    expect(queue.most).toBe(0);
    vi.advanceTimersByTime(100);
  }
  expect([pacer.gathering, queue.most]).toEqual([false, Infinity]);
  pacer.onTile(true);
  expect([pacer.gathering, queue.most]).toEqual([false, Infinity]);
});

test("a graphics card draws the first tile at once", () => {
  const { queue, pacer, wait } = rig();
  pacer.onTile(false);
  expect([pacer.gathering, wait() <= 0, queue.most]).toEqual([false, true, Infinity]);
});

test("software frames thin out as loading goes on, but the last is not kept waiting, nor those of a new view", () => {
  const { queue, pacer, wait } = rig();
  const refreshAfter = (milliseconds) => {
    vi.advanceTimersByTime(milliseconds);
    pacer.onRefresh(100, true);
    return wait();
  };
  const [first, later] = [refreshAfter(0), refreshAfter(5000)];
  expect(later).toBeGreaterThan(2 * first);
  expect(refreshAfter(600_000)).toBe(2500);
  pacer.restart();
  expect(wait()).toBe(first);
  pacer.onWhole(true);
  expect([wait() <= 0, queue.most]).toEqual([true, 0]);
  pacer.restart();
  expect(refreshAfter(1)).toBe(first);
  expect(queue.most).toBe(Infinity);
});
