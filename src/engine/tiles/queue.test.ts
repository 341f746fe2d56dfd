import { setImmediate as turn } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { forAllAsync, whole } from "../../../e2e/support/property";
import { isCancellation } from "../../base/problem";
import { LoadQueue } from "./queue";

function rig() {
  const [queue, started] = [new LoadQueue(() => {}), []];
  const job = (key) => ({
    key: `${key}`,
    run: (signal) => new Promise((resolve) => started.push({ key, signal, resolve, ended: false })),
  });
  const running = () => started.filter(({ ended, signal }) => !ended && !signal.aborted);
  return {
    queue,
    started,
    running,
    plan: (keys, prefetches = [], afterwards = []) =>
      queue.setPlan({
        jobs: keys.map(job).values(),
        afterwards: afterwards.map(job).values(),
        prefetches: prefetches.map(job),
        keeps: ({ key }) => keys.includes(Number(key)),
      }),
    async finish(count) {
      for (const one of running().slice(0, count)) Object.assign(one, { ended: true }).resolve();
      await turn();
    },
  };
}
const keys = fc.uniqueArray(whole(0, 400), { maxLength: 300, size: "max" });

test("jobs start in order, a bounded number at once, and prefetches only after them", () =>
  forAllAsync(keys, whole(5, 60), async (wanted, pace) => {
    const { queue, started, running, plan, finish } = rig();
    plan(wanted, [-1, -2]);
    while (!queue.done) {
      expect(running().length <= 128 && running().every(({ key }) => key >= 0)).toBe(true);
      await finish(pace);
    }
    expect(started.map(({ key }) => key)).toEqual([...wanted, -1, -2]);
  }));

test("a new plan drops what it does not want, keeps what it does, and runs nothing twice at once", () =>
  forAllAsync(fc.array(keys, { minLength: 2, maxLength: 4 }), async (plans) => {
    const { queue, running, plan, finish } = rig();
    for (const wanted of plans) {
      const before = running();
      plan(wanted);
      expect(before.map(({ signal }) => signal.aborted)).toEqual(before.map(({ key }) => !wanted.includes(key)));
      expect(new Set(running().map(({ key }) => key)).size).toBe(running().length);
      await finish(10);
    }
    while (running().length > 0) await finish(100);
    expect(queue.done).toBe(true);
  }));

test("an errand overtakes a full queue, and clearing cancels it", async () => {
  const { queue, plan } = rig();
  plan([...Array(1000).keys()]);
  expect(await queue.run(async () => "picked")).toBe("picked");
  const waiting = queue.run((signal) => new Promise((resolve) => signal.addEventListener("abort", resolve)));
  queue.clear();
  await expect(waiting).rejects.toSatisfy(isCancellation);
});

test("what comes afterwards waits for the last job, and the plan is done only when it has ended too", async () => {
  const { queue, running, plan, finish } = rig();
  const keysRunning = () => running().map(({ key }) => key);
  plan([1, 2], [-1], [3, 4]);
  await finish(1);
  expect(keysRunning()).toEqual([2]);
  await finish(1);
  expect([keysRunning(), queue.done]).toEqual([[3, 4], false]);
  await finish(2);
  expect([keysRunning(), queue.done]).toEqual([[-1], true]);
});

test.each([
  ["96 requests", { requests: 8 }, 12],
  ["192 MiB", { bytes: 64 * 2 ** 20 }, 3],
])("jobs stop starting at %s", (_, cost, count) => {
  let started = 0;
  const jobs = Array.from({ length: 50 }, (_, i) => ({
    key: `${i}`,
    ...cost,
    run: () => new Promise(() => started++),
  }));
  new LoadQueue(() => {}).setPlan({ jobs: jobs.values(), afterwards: [].values(), prefetches: [], keeps: () => true });
  expect(started).toBe(count);
});

test("jobs that fill the queue and then wait for errands of their own are not left waiting", async () => {
  const queue = new LoadQueue(() => {});
  const ended = [];
  const job = (key) => ({ key, requests: 48, run: () => queue.run(async () => void ended.push(key)) });
  queue.setPlan({
    jobs: ["a", "b", "c"].map(job).values(),
    afterwards: [].values(),
    prefetches: [],
    keeps: () => true,
  });
  await turn();
  expect([ended, queue.done]).toEqual([["a", "b", "c"], true]);
});
