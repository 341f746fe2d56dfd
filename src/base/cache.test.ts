import { expect, test, vi } from "vitest";
import { cached, LoadCache } from "./cache";

test("those who ask at once, and those who ask later, share one load", async () => {
  const load = vi.fn(async (key: string) => (key === "absent" ? undefined : key.toUpperCase()));
  const get = cached(load);
  expect(await Promise.all([get("a"), get("a"), get("b"), get("absent")])).toEqual(["A", "A", "B", undefined]);
  expect(await Promise.all([get("a"), get("absent")])).toEqual(["A", undefined]);
  expect(load.mock.calls).toEqual([["a"], ["b"], ["absent"]]);
});

test("a key may be made from all the arguments", async () => {
  const load = vi.fn(async (row: number, column: number) => row * 10 + column);
  const get = cached(load, (row, column) => `${row},${column}`);
  expect([await get(1, 2), await get(1, 3), await get(1, 2)]).toEqual([12, 13, 12]);
  expect(load).toHaveBeenCalledTimes(2);
});

test("a failure reaches all who wait, and the next to ask tries again", async () => {
  const get = cached(vi.fn<() => Promise<number>>().mockRejectedValueOnce(new Error("busy")).mockResolvedValue(7));
  const outcomes = await Promise.allSettled([get(), get()]);
  expect(outcomes.map(({ status }) => status)).toEqual(["rejected", "rejected"]);
  expect(await get()).toBe(7);
});

test("over its limit, the cache drops what was used longest ago", async () => {
  const cache = new LoadCache<number>({ bytes: 25_000, sizeOf: (value) => value });
  for (const key of ["a", "b", "a", "c"]) await cache.get(key, async () => 10_000);
  expect(["a", "b", "c"].map((key) => cache.peek(key))).toEqual([10_000, undefined, 10_000]);
  cache.budget = 15_000;
  expect(["a", "c"].map((key) => cache.peek(key))).toEqual([undefined, 10_000]);
});

test("a load that was forgotten while under way does not replace a later one", async () => {
  const cache = new LoadCache<string>();
  let finish = (_: string) => {};
  const stale = cache.get("a", () => new Promise((resolve) => (finish = resolve)));
  expect(cache.peek("a")).toBeUndefined();
  cache.delete("a");
  await cache.get("a", async () => "fresh");
  finish("stale");
  expect(await stale).toBe("stale");
  expect(cache.peek("a")).toBe("fresh");
  cache.clear();
  expect(cache.peek("a")).toBeUndefined();
});
