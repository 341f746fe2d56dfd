import { describe, expect, test } from "vitest";
import { openNgff } from "../../src/data/formats/ngff/dataset";
import { absentIfRefused } from "../../src/data/stores/absence";
import { storeOf } from "../../src/data/stores/source";
import { Random } from "../../src/dev/sample/random";
import { openDataset } from "../../src/entries/data-node";
import {
  ACROSS_CHUNKS,
  image04,
  PIXELS,
  plate04,
  SHARD_CHUNK,
  sharded,
  shardOf,
  under,
  zarray,
} from "./reading/builders";
import { type Fault, serve } from "./reading/faulty-server";
import { inFakeTime, onAnotherSite, simulate } from "./reading/simulated-host";

const QUICK = { retryMs: 1 };
const FAULTS: Fault[] = [429, 500, 503, "reset", "cut"];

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
  [403, "access_denied"],
  [429, "http_error"],
] as const)("a chunk that keeps failing with %s is an error, not a blank", async (fault, code) => {
  const { url } = await serve(image04(), { fault: ({ key }) => (key === "0/0/0" ? fault : undefined) });
  await expect(storeOf(url, QUICK).get("0/0/0")).rejects.toMatchObject({ code });
  await expect(pixels(url)).rejects.toMatchObject({ code });
});

describe("an optional key that gets no answer", () => {
  const probe = (url: string) => storeOf(url, QUICK).get("a", { optional: true }).catch(absentIfRefused);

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

const PASSING: Fault[] = [...FAULTS, "stall", "stall-body"];

test("with a fifth of all requests failing, a plate and its optional labels read the same", async () => {
  const columns = Array.from({ length: 150 }, (_, i) => i + 1);
  const files = plate04(columns.length);
  for (const column of columns) files[`A/${column}/0/labels/.zattrs`] = { labels: ["cells"] };
  const random = new Random(6);
  const { url, seen } = simulate(files, { fault: () => PASSING[Math.floor(random.next() * 5 * PASSING.length)] });
  const [dataset, model] = await inFakeTime(Promise.all([openDataset(url), openNgff(storeOf(url))]));
  const read = async (column: number) => {
    const { data } = await (await dataset.image(`A/${column}/0`)).read(0, [null, null]);
    return [[...data], (await model.labels(`A/${column}/0`)).length];
  };
  const results = await inFakeTime(Promise.all(columns.map(read)));
  expect(results).toEqual(columns.map((column) => [PIXELS.with(0, column), 1]));
  expect(seen.length).toBeGreaterThan(1000);
});

describe.each([404, 403])("random faults, where absent keys get %i", (absent) => {
  test.each([1, 2, 3, 4, 5, 6])("never give a wrong value, and end with recovery (seed %i)", async (seed) => {
    const random = new Random(seed);
    const pick = (items) => items[Math.floor(random.next() * items.length)];
    const files = plate04(8);
    for (let well = 1; well <= 8; well++) Object.assign(files, under(`A/${well}/0/labels/cells`, sharded("end")));
    const versions = new Map();
    let [outage, faulty] = [{ until: 0, fault: undefined }, true];
    const fault = () => {
      if (!faulty) return undefined;
      if (performance.now() < outage.until) return outage.fault;
      const draw = random.next();
      if (draw < 0.02) outage = { until: performance.now() + 3000 * random.next(), fault: pick([401, 403, 429, 503]) };
      // A host that says 403 for absent keys cannot be told from one that says it at random.
      return draw < 0.15 ? pick([...PASSING, 401, ...(absent === 404 ? [403] : [])]) : undefined;
    };
    const { url } = simulate(files, { absent, fault });
    const opened = {};
    const open = async (path) => (opened[path] ??= await openDataset(`${url}/${path}`));
    async function check(well) {
      const { data } = await (await (await open("")).image(`A/${well}/0`)).read(0, [null, null]);
      const labels = await (await open(`A/${well}/0/labels/cells`)).image();
      const ids = (await labels.read(0, [0, [SHARD_CHUNK - 1, 2 * SHARD_CHUNK + 1]])).data;
      const version = versions.get(well) ?? 1;
      return [
        [[...data], ids[0], ids[1], ids.at(-1)],
        [PIXELS.with(0, well), version, version + 1, 0],
      ];
    }
    const outcomes = { right: 0, failed: 0 };
    for (let step = 0; step < 60; step++) {
      const well = 1 + Math.floor(random.next() * 8);
      if (random.next() < 0.2) {
        versions.set(well, step + 3);
        files[`A/${well}/0/labels/cells/c/0/0`] = shardOf([step + 3, step + 4], "end", random.next() < 0.5);
      }
      const result = await inFakeTime(check(well)).catch((error) => void expect(error.name).toBe("ProblemError"));
      if (result) expect(result[0]).toEqual(result[1]);
      outcomes[result ? "right" : "failed"]++;
      await inFakeTime(new Promise((resolve) => setTimeout(resolve, 500)));
    }
    expect(Math.min(outcomes.right, outcomes.failed)).toBeGreaterThan(3);
    faulty = false;
    for (let well = 1; well <= 8; well++) {
      const [found, expected] = await inFakeTime(check(well));
      expect(found).toEqual(expected);
    }
  });
});
