import { describe, expect, test } from "vitest";
import { retryAfterMs } from "../../src/data/stores/http-request";
import { storeOf } from "../../src/data/stores/source";
import { inFakeTime, simulate } from "./reading/simulated-host";

const chunks = (count, bytes) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`${i}`, new Uint8Array(bytes).fill(i % 251)]));

/** As the viewer's queue does: 96 at a time. */
async function readAll(url, files) {
  const [store, keys] = [storeOf(url), Object.keys(files)];
  const startedAt = performance.now();
  const drain = async () => {
    for (let key = keys.shift(); key; key = keys.shift()) {
      expect(Buffer.compare(await store.get(key), files[key])).toBe(0);
    }
  };
  await inFakeTime(Promise.all(Array.from({ length: 96 }, drain)));
  return (performance.now() - startedAt) / 1000;
}

describe("on a slow link", () => {
  test.each([
    [96, 128_000, 2.5, false],
    [96, 128_000, 2.5, true],
    [400, 8000, 0.25, false],
    [96, 1_000_000, 2.5, true],
  ])(
    "%i chunks of %i bytes at %f Mbit/s (in turn: %s) fill it, and none is dropped",
    async (count, bytes, mbps, inTurn) => {
      const files = chunks(count, bytes);
      const { url, seen } = simulate(files, { mbps, inTurn });
      expect(await readAll(url, files)).toBeLessThan((1.1 * count * bytes) / (mbps * 125_000));
      expect(seen).toHaveLength(count);
    },
  );

  test("fewer requests go at once, and more again when it gets faster", async () => {
    const files = chunks(600, 64_000);
    const small = chunks(3000, 10);
    const { url, seen } = simulate(files, { mbps: 2.5 });
    await readAll(url, files);
    expect(Math.max(...seen.slice(-100).map(({ underWay }) => underWay))).toBeLessThan(24);
    Object.assign(files, small);
    await readAll(url, small);
    expect(Math.max(...seen.slice(-500).map(({ underWay }) => underWay))).toBe(96);
  });

  test("one request that is stuck among moving ones is made again", async () => {
    const files = chunks(96, 128_000);
    const fault = ({ key }, count) => (key === "5" && count === 1 ? "stall-body" : undefined);
    const { url, seen } = simulate(files, { mbps: 2.5, fault });
    await readAll(url, files);
    expect(seen.filter(({ dropped }) => dropped).map(({ key }) => key)).toEqual(["5"]);
  });

  test("a host that is slow to answer, but not to send, keeps all requests", async () => {
    const files = chunks(960, 1000);
    expect(await readAll(simulate(files, { latencyMs: 5000 }).url, files)).toBeLessThan(51);
  });
});

describe("a rate limit", () => {
  function tokens(perSecond, most) {
    let [left, at] = [most, 0];
    return () => {
      left = Math.min(most, left + ((performance.now() - at) * perSecond) / 1000);
      at = performance.now();
      if (left < 1) return 429;
      left--;
    };
  }
  function perWindow(most, seconds) {
    const counts = [];
    return () => {
      const window = Math.floor(performance.now() / 1000 / seconds);
      counts[window] = (counts[window] ?? 0) + 1;
      return counts[window] > most ? 429 : undefined;
    };
  }

  test.each([
    ["20 a second", () => tokens(20, 20), 25],
    ["200 in every 15 s", () => perWindow(200, 15), 30],
    ["4 at once", () => (request) => (request.underWay >= 4 ? 429 : undefined), 3],
  ])("of %s is kept to without Retry-After", async (_, limit, leastSeconds) => {
    const files = chunks(500, 100);
    const { url, seen } = simulate(files, { fault: limit() });
    expect(await readAll(url, files)).toBeLessThan(2 * leastSeconds + 5);
    // The first 96 go before anything is known.
    expect(seen.slice(96).filter(({ fault }) => fault).length).toBeLessThan(200);
  });

  test("that CORS hides is kept to as well", async () => {
    const [files, limit] = [chunks(500, 100), tokens(20, 20)];
    await readAll(simulate(files, { fault: () => limit() && "reset" }).url, files);
  });

  test("holds back other requests too for as long as Retry-After asks", async () => {
    const fault = ({ key }, count) => (key === "a" && count === 1 ? 429 : undefined);
    const { url, seen } = simulate({ a: "a", b: "b" }, { retryAfter: "3", fault });
    const later = new Promise((resolve) => setTimeout(resolve, 100)).then(() => storeOf(url).get("b"));
    await inFakeTime(Promise.all([storeOf(url).get("a"), later]));
    expect(seen.map(({ at }) => Math.floor((at - seen[0].at) / 1000))).toEqual([0, 3, 3]);
    expect(["Thu, 01 Jan 1970 00:00:05 GMT", "soon", null].map((header) => retryAfterMs(header, 2000))).toEqual([
      3000, 0, 0,
    ]);
  });

  test.each([undefined, "2", "3600"])(
    "that never lifts (Retry-After: %s) fails every request in time",
    async (retryAfter) => {
      let limited = true;
      const { url } = simulate(chunks(96, 1), { retryAfter, fault: () => (limited ? 429 : undefined) });
      const [store, startedAt] = [storeOf(url), performance.now()];
      const codes = Array.from({ length: 96 }, (_, i) => store.get(`${i}`).catch(({ code }) => code));
      expect(new Set(await inFakeTime(Promise.all(codes)))).toEqual(new Set(["http_error"]));
      expect(performance.now() - startedAt).toBeLessThan(70_000);
      limited = false;
      expect(await inFakeTime(store.get("1"))).toEqual(Uint8Array.of(1));
    },
  );

  test("does not hold a request that has been cancelled", async () => {
    const { url, seen } = simulate({}, { retryAfter: "20", fault: () => 429 });
    const controller = new AbortController();
    const read = (key) => storeOf(url).get(key, { signal: controller.signal });
    const waiting = new Promise((resolve) => setTimeout(resolve, 100)).then(() => read("b"));
    setTimeout(() => controller.abort(), 200);
    const results = await inFakeTime(Promise.allSettled([read("a"), waiting]));
    expect([results.map(({ reason }) => reason.name), seen.length]).toEqual([["AbortError", "AbortError"], 1]);
  });
});

test("a host that goes down in the middle of a view is told of within seconds", async () => {
  const { url, seen } = simulate(chunks(96, 1), {
    fault: () => (seen.length > 40 && seen.length !== 100 ? "reset" : undefined),
  });
  const [store, startedAt] = [storeOf(url), performance.now()];
  await inFakeTime(Promise.allSettled(Array.from({ length: 96 }, (_, i) => store.get(`${i}`))));
  expect(performance.now() - startedAt).toBeLessThan(12_000);
});

test.each(["stall", "stall-body"])("%s is outlasted twice, and is an error if it stays", async (fault) => {
  const { url } = simulate(
    { a: "aa", b: "bb" },
    { fault: ({ key }, count) => (key === "b" || count <= 2 ? fault : undefined) },
  );
  expect(await inFakeTime(storeOf(url).get("a"))).toEqual(Uint8Array.of(97, 97));
  await expect(inFakeTime(storeOf(url).get("b"))).rejects.toMatchObject({ code: "request_timeout" });
});
