import { gzipSync } from "node:zlib";
import { afterEach, expect, test, vi } from "vitest";
import { wellDataset } from "../../../e2e/support/memory-dataset";
import { planeAt, storedImage } from "../../../e2e/support/small-images";
import { opened, openedImage } from "../../../e2e/support/small-scenes";
import { chunkLoader } from "../../../e2e/support/tile-rig";
import { ProblemError } from "../../base/problem";
import { chunkBytes } from "./chunk-loader";
import { levelPlaneOf } from "./target";

afterEach(() => vi.useRealTimers());

const levelOf = (pyramid, level = 0) => levelPlaneOf(pyramid, level, planeAt());
const { signal: never } = new AbortController();

/** Three chunks in a row, each of 20,000 bytes. */
async function rig(budget) {
  const { pyramid, dataset } = await openedImage({ shape: [100, 300], chunks: [100, 100] });
  const chunks = chunkLoader(budget);
  const level = levelOf(pyramid);
  dataset.requests.length = 0;
  return { dataset, chunks, level, get: (column, signal = never) => chunks.get(level, [0, column], signal) };
}

test("a chunk is fetched once, whether it is asked for again meanwhile or later", async () => {
  const { get, dataset, level } = await rig();
  const [first, second] = await Promise.all([get(1), get(1)]);
  expect([first.data[0], second === first, (await get(1)) === first]).toEqual([100, true, true]);
  expect([dataset.requests, chunkBytes(level.array)]).toEqual([["chunk 0/0.1"], 20_000]);
});

test("fields, levels and sources that are alike never get each other's chunks", async () => {
  const field = (number) => storedImage({ levels: 2, chunks: [8, 8], value: ({ level }) => 10 * number + level });
  const chunks = chunkLoader();
  const values = [];
  for (const [id, numbers] of Object.entries({ first: [1, 2], second: [3, 4] })) {
    for (const { pyramid } of (await opened(wellDataset(numbers.map(field)), { id })).images()) {
      await pyramid.readArray(1);
      // With one array for both levels, only their paths tell them apart.
      const refs = [0, 1].map((level) => ({ ...levelOf(pyramid, level), array: pyramid.array(0) }));
      for (const ref of refs) values.push((await chunks.get(ref, [0, 0], never)).data[0]);
    }
  }
  expect(values).toEqual([10, 11, 20, 21, 30, 31, 40, 41]);
});

test("a chunk that was decoded under a guess is not served for the array as it really is", async () => {
  const { get, chunks, level } = await rig();
  await get(0);
  expect(chunks.cached({ ...level, array: { ...level.array, signature: "other" } }, [0, 0])).toBeUndefined();
});

test("past the budget the chunk that was used longest ago goes, and clearing drops all", async () => {
  const { get, chunks, level } = await rig(50_000);
  const held = () => [0, 1, 2].filter((column) => chunks.cached(level, [0, column]));
  for (const column of [0, 1, 0, 2]) await get(column);
  expect(held()).toEqual([0, 2]);
  chunks.clear();
  expect(held()).toEqual([]);
});

test.each([19_998, 20_002, 40_000])(
  "a chunk of %i bytes in place of 20,000 is damaged, and is not kept",
  async (length) => {
    const { get, dataset, level } = await rig();
    dataset.answers.set("chunk 0/0.0", new Uint8Array(length));
    await expect(get(0)).rejects.toMatchObject({ code: "chunk_corrupt", path: "0/0.0" });
    dataset.answers.clear();
    expect((await get(0)).data).toHaveLength(10_000);
    level.array.encoding.compressors.push({ name: "gzip", configuration: {} });
    dataset.answers.set("chunk 0/0.1", new Uint8Array(gzipSync(new Uint8Array(length))));
    await expect(get(1)).rejects.toMatchObject({ code: "chunk_corrupt", path: "0/0.1" });
  },
);

test("a chunk that does not decode is not blamed where the metadata is out of date", async () => {
  const { get, dataset } = await rig();
  dataset.answers.set("chunk 0/0.0", new Uint8Array(2));
  dataset.isOutdated = async () => true;
  await expect(get(0)).rejects.toMatchObject({ code: "consolidated_stale" });
});

test("a failed request names the chunk, and is not taken for an absent one", async () => {
  const { get, dataset } = await rig();
  dataset.answers.set("chunk 0/0.2", new ProblemError("http_error", "", "Refused."));
  await expect(get(2)).rejects.toMatchObject({ code: "http_error", path: "0/0.2" });
});

test("a chunk is tried three times where the worker crashes", async () => {
  const { get, chunks, dataset } = await rig();
  chunks.pool.call = () => Promise.reject(new ProblemError("worker_failed", "", "It crashed."));
  await expect(get(0)).rejects.toMatchObject({ code: "worker_failed" });
  expect(dataset.requests).toHaveLength(3);
});

test("a request is aborted only once nobody waits for it, and the next plan has had its say", async () => {
  vi.useFakeTimers();
  const { get, dataset } = await rig();
  const signals = [];
  dataset.chunk = (_path, _array, _coords, signal) => new Promise(() => signals.push(signal));
  const [first, second] = [new AbortController(), new AbortController()];
  get(0, first.signal);
  first.abort();
  get(0, second.signal);
  vi.runAllTimers();
  expect(signals.map(({ aborted }) => aborted)).toEqual([false]);
  second.abort();
  vi.runAllTimers();
  expect(signals.map(({ aborted }) => aborted)).toEqual([true]);
});
