import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { openDataset } from "../../src/entries/data-node";
import { openNgff } from "../../src/formats/ngff/dataset";
import { absentIfRefused } from "../../src/stores/absence";
import { retryAfterMs } from "../../src/stores/http-request";
import { storeOf } from "../../src/stores/source";
import { ACROSS_CHUNKS, image04, PIXELS, plate04, SHARD_CHUNK, sharded, under, zarray } from "./reading/builders";
import { type Fault, serve } from "./reading/faulty-server";

const QUICK = { retryMs: 1, stallMs: 150 };
const FAULTS: Fault[] = [429, 500, 503, "reset", "cut", "stall", "stall-body"];

async function pixels(url: string) {
  return [...(await (await (await openDataset(url, QUICK)).image()).read(0, [null, null])).data];
}

describe.each([403, "page"] as const)("%s for absent keys", (absent) => {
  test("reads an image and a bare array", async () => {
    const { url } = await serve(
      { ...under("image", image04()), "bare/.zarray": zarray([1, 2], [1, 1]), "bare/0.1": "a" },
      { absent },
    );
    expect(await pixels(`${url}/image`)).toEqual(PIXELS);
    expect(await pixels(`${url}/bare`)).toEqual([0, 97]);
    await expect(pixels(`${url}/nothing`)).rejects.toMatchObject({
      code: absent === 403 ? "access_denied" : "not_zarr",
    });
  });

  test.each([
    ["start", false],
    ["end", false],
    ["end", true],
  ] as const)("reads shards (index at %s, ranges ignored: %s), and says so", async (location, ignoreRanges) => {
    const dataset = await openDataset((await serve(sharded(location), { absent, ignoreRanges })).url);
    const { data } = await (await dataset.image()).read(0, [0, [2 * SHARD_CHUNK - 1, 2 * SHARD_CHUNK + 1]]);
    expect([...data]).toEqual([2, 0]);
    expect(dataset.problems().map(({ code }) => code)).toEqual(["chunks_denied"]);
  });
});

test.each(FAULTS)("outlasts %s on the first two requests for everything", async (fault) => {
  const { url } = await serve(image04(), { fault: (_, count) => (count <= 2 ? fault : undefined) });
  expect(await pixels(url)).toEqual(PIXELS);
});

test.each([
  [500, "http_error"],
  [401, "access_denied"],
  ["reset", "network_error"],
  ["stall-body", "request_timeout"],
] as const)("a chunk that keeps failing with %s is an error, not a blank", async (fault, code) => {
  const { url } = await serve(image04(), { fault: ({ key }) => (key === "0/0/0" ? fault : undefined) });
  await expect(storeOf(url, { retryMs: 1, stallMs: 30 }).get("0/0/0")).rejects.toMatchObject({ code });
  if (fault !== "stall-body") await expect(pixels(url)).rejects.toMatchObject({ code });
});

describe("an optional key that gets no answer", () => {
  const probe = (url: string) => storeOf(url, QUICK).get("a", { optional: true }).catch(absentIfRefused);
  const onAnotherSite = () => {
    vi.stubGlobal("location", { origin: "https://viewer.invalid" });
    onTestFinished(() => void vi.unstubAllGlobals());
  };

  test("is an error where CORS cannot be the cause", async () => {
    await expect(probe((await serve({}, { fault: () => "reset" })).url)).rejects.toMatchObject({
      code: "network_error",
    });
  });

  test("is absent to a page on another site, after one more round", async () => {
    onAnotherSite();
    const { url, seen } = await serve({}, { fault: () => "reset" });
    expect([await probe(url), seen.length]).toEqual([undefined, 6]);
  });

  test("is found by that page if any of the round gets through", async () => {
    onAnotherSite();
    const { url } = await serve({ a: "a" }, { fault: (_, count) => (count < 6 ? "reset" : undefined) });
    expect(await probe(url)).toEqual(Uint8Array.of(97));
  });
});

test("waits as long as Retry-After asks", async () => {
  const { url, seen } = await serve(
    { a: "a" },
    { retryAfter: "1", fault: (_, count) => (count === 1 ? 429 : undefined) },
  );
  await storeOf(url, QUICK).get("a");
  expect(seen[1]!.at - seen[0]!.at).toBeGreaterThan(950);
  expect(["Thu, 01 Jan 1970 00:00:05 GMT", "soon", null].map((header) => retryAfterMs(header, 2000))).toEqual([
    3000, 0, 0,
  ]);
});

test("cancelling ends a stalled request", async () => {
  const controller = new AbortController();
  const stall = () => {
    controller.abort();
    return "stall" as const;
  };
  const { url } = await serve({}, { fault: stall });
  await expect(storeOf(url).get("a", { signal: controller.signal })).rejects.toMatchObject({ name: "AbortError" });
});

test("refuses a file past its limit", async () => {
  const { url } = await serve({ big: new Uint8Array(2e6) });
  await expect(storeOf(url).get("big", { maxBytes: 1e6 })).rejects.toMatchObject({ code: "limit_exceeded" });
});

test("a server without ranges sends a shard once", async () => {
  const { url, seen } = await serve(sharded("end"), { ignoreRanges: true });
  expect([...(await (await (await openDataset(url)).image()).read(0, ACROSS_CHUNKS)).data]).toEqual([1, 2]);
  expect(seen.filter(({ key, sent }) => key === "c/0/0" && sent > 0)).toHaveLength(1);
});

test("with a fifth of all requests failing, a plate and its optional labels read the same", async () => {
  const columns = Array.from({ length: 150 }, (_, i) => i + 1);
  const files = plate04(columns.length);
  for (const column of columns) files[`A/${column}/0/labels/.zattrs`] = { labels: ["cells"] };
  const draws = fc.sample(fc.noBias(fc.nat(5 * FAULTS.length - 1)), { seed: 6, numRuns: 5000 });
  const { url, seen } = await serve(files, { fault: () => FAULTS[draws.pop()!] });
  const options = { retryMs: 1, stallMs: 300 };
  const [dataset, model] = [await openDataset(url, options), await openNgff(storeOf(url, options))];
  const read = async (column: number) => {
    const { data } = await (await dataset.image(`A/${column}/0`)).read(0, [null, null]);
    return [[...data], (await model.labels(`A/${column}/0`)).length];
  };
  expect(await Promise.all(columns.map(read))).toEqual(columns.map((column) => [PIXELS.with(0, column), 1]));
  expect(seen.length).toBeGreaterThan(1000);
});
