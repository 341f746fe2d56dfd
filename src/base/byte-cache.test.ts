import fc from "fast-check";
import { expect, test } from "vitest";
import { forAll, whole } from "../../e2e/support/property";
import { ByteCache } from "./byte-cache";

function cacheOf(budget, sizes) {
  const cache = new ByteCache(budget);
  for (const [key, bytes] of Object.entries(sizes)) cache.set(key, key.toUpperCase(), bytes);
  return cache;
}
const held = (cache) => [..."abcd"].filter((key) => cache.has(key)).join("");

test("values that just fill the budget all stay", () => {
  const cache = cacheOf(100, { a: 50, b: 50 });
  expect([cache.get("a"), cache.get("b"), cache.get("c"), cache.bytes]).toEqual(["A", "B", undefined, 100]);
});

test("past the budget, the value that was used longest ago goes", () => {
  const cache = cacheOf(100, { a: 30, b: 30, c: 30 });
  cache.get("a");
  cache.set("d", "D", 30);
  expect([held(cache), cache.bytes]).toEqual(["acd", 90]);
});

test("a value that is set again is counted once", () => {
  const cache = cacheOf(100, { a: 40, b: 40 });
  cache.set("b", "new", 50);
  expect([held(cache), cache.get("b"), cache.bytes]).toEqual(["ab", "new", 90]);
});

test("a value larger than the budget stays, alone", () => {
  expect(held(cacheOf(100, { a: 10, b: 500 }))).toBe("b");
});

test("a smaller budget takes effect at once, and deleting or clearing gives the bytes back", () => {
  const cache = cacheOf(100, { a: 30, b: 30, c: 30 });
  cache.budget = 70;
  expect([held(cache), cache.bytes, cache.budget]).toEqual(["bc", 60, 70]);
  cache.delete("b");
  expect([held(cache), cache.bytes]).toEqual(["c", 30]);
  cache.clear();
  expect([held(cache), cache.bytes]).toEqual(["", 0]);
});

test("whatever is set, the bytes are those of the values held, and within the budget", () =>
  forAll(fc.array(fc.tuple(fc.constantFrom(..."abcd"), whole(1, 100))), (writes) => {
    const cache = new ByteCache(100);
    for (const [key, bytes] of writes) cache.set(key, bytes, bytes);
    expect(cache.bytes).toBe([...held(cache)].reduce((sum, key) => sum + cache.get(key), 0));
    expect(cache.bytes).toBeLessThanOrEqual(100);
  }));
