// The loader with its real queue, and what reads through it: probes and samples of a view.
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { directPool } from "../../../e2e/support/direct-pool";
import { FakeSink } from "../../../e2e/support/fake-sink";
import { imageDataset, wellDataset } from "../../../e2e/support/memory-dataset";
import { box, planeAt, storedImage } from "../../../e2e/support/small-images";
import { opened, requestFor, rowOfWells } from "../../../e2e/support/small-scenes";
import { viewOf } from "../../../e2e/support/tile-rig";
import { Loader } from "./loader";
import { probe } from "./probe";
import { sampleView } from "./sampling";
import "./unfilled-levels";

vi.mock("./worker-pool", () => ({ WorkerPool: { join: () => directPool() } }));

const loaders = [];
beforeEach(() => vi.useFakeTimers());
afterEach(() => {
  for (const loader of loaders.splice(0)) loader.destroy();
  vi.useRealTimers();
});

const image = (more) => imageDataset(storedImage({ translation: { x: 0.5, y: 0.5 }, ...more }));
const WHOLE = box(0, 0, 8, 8);

async function rig(dataset, sink = new FakeSink()) {
  const events = { report: vi.fn(), onChange() {}, onPixels() {}, onWhole: vi.fn(), onSettled: vi.fn() };
  const loader = new Loader(events);
  loaders.push(loader);
  loader.store.setSink(sink);
  const source = await opened(dataset, { onSceneChange: (change) => loader.onSceneChange(change) });
  const view = (rect, more) => viewOf(source.scene, rect, more);
  const settle = async () => {
    await vi.runAllTimersAsync();
    await vi.dynamicImportSettled();
    await vi.runAllTimersAsync();
  };
  const show = async (rect, more, motion) => {
    dataset.requests.length = 0;
    loader.setViews([view(rect, more)], motion);
    await settle();
  };
  const valuesAt = async (point, more) => {
    const probes = await probe(loader, view(WHOLE, more), point);
    return probes.map(({ level, index, values }) => ({ level, index, values }));
  };
  return { ...source, loader, events, sink, view, settle, show, valuesAt };
}

describe("the loader", () => {
  test("settles once a plate's tiles are in and its guesses are confirmed, in that order", async () => {
    const { loader, view, settle, dataset, events, sink } = await rig(rowOfWells(() => [storedImage()]));
    dataset.requests.length = 0;
    events.onSettled.mockClear();
    loader.setViews([view(box(0, 0, 110, 8))]);
    expect([loader.settled, loader.progress]).toEqual([false, 0]);
    await settle();
    expect([loader.settled, loader.progress, sink.pages.size]).toEqual([true, 1, 13]);
    expect(dataset.requests.slice(13)).toEqual(["well A/7", "image A/7/0", "array A/7/0/0"]);
    expect([events.onWhole.mock.calls.length > 0, events.onSettled.mock.calls.length]).toEqual([true, 1]);
  });

  test("aborts the chunks that a new view does not want, and keeps those that it does", async () => {
    const { show, dataset, loader, view } = await rig(image({ chunks: [8, 4] }));
    const signals = [];
    dataset.chunk = (_path, _array, [, column], signal) => new Promise(() => signals.push({ column, signal }));
    await show(WHOLE);
    loader.setViews([view(box(0, 0, 4, 8))]);
    await vi.runAllTimersAsync();
    expect(signals.map(({ column, signal }) => `${column} ${signal.aborted}`).sort()).toEqual(["0 false", "1 true"]);
    expect(loader.settled).toBe(false);
  });

  test("counts as progress only the tiles that have arrived", async () => {
    const { show, dataset, loader } = await rig(image({ chunks: [4, 4] }));
    dataset.answers.set("chunk 0/1.1", new Promise(() => {}));
    await show(WHOLE);
    expect([loader.progress, loader.settled]).toEqual([0.75, false]);
  });

  test("plans a new view at once, but while the camera moves only every 90 ms", async () => {
    const { loader, view, sink } = await rig(image({ chunks: [8, 4] }));
    await vi.advanceTimersByTimeAsync(1000);
    const tilesAfter = async (milliseconds) => {
      await vi.advanceTimersByTimeAsync(milliseconds);
      return sink.pages.size;
    };
    loader.setViews([view(box(0, 0, 4, 8))]);
    expect(await tilesAfter(0)).toBe(1);
    loader.setViews([view(box(4, 0, 8, 8))], { moved: true });
    expect([await tilesAfter(89), await tilesAfter(1)]).toEqual([1, 2]);
  });

  test("loads what a pan or a zoom brings into view", async () => {
    const { show, dataset } = await rig(image({ chunks: [8, 4], levels: 2 }));
    await show(box(0, 0, 4, 8));
    await show(box(4, 0, 8, 8), {}, { moved: true });
    expect(dataset.requests).toEqual(["chunk 0/0.1"]);
    await show(WHOLE);
    await show(WHOLE, { scale: 2 }, { moved: true });
    expect(dataset.requests).toEqual(["array 1", "chunk 1/0.0"]);
  });

  test("serves another plane from the chunks at hand, until it is cleared", async () => {
    const { show, dataset, loader, sink } = await rig(image({ axes: "zyx", shape: [2, 8, 8] }));
    await show(WHOLE);
    await show(WHOLE, { request: requestFor({ plane: planeAt({ z: 1 }) }) });
    expect([dataset.requests, sink.pages.size]).toEqual([[], 2]);
    loader.clear();
    await show(WHOLE);
    expect([dataset.requests, sink.pages.size]).toEqual([["chunk 0/0.0.0"], 1]);
  });

  test("gives the chunks and the atlas their parts of the memory", async () => {
    const { loader, sink } = await rig(image());
    expect([loader.chunks.budget, sink.budget].map((bytes) => bytes / 2 ** 20)).toEqual([384, 512]);
  });

  test("steps down to a coarser level where the device gives less than the view needs", async () => {
    const { show, sink, events, loader } = await rig(image({ chunks: [4, 4], levels: 2 }), new FakeSink(2));
    await show(WHOLE);
    expect([...sink.pages.values()].map(({ data }) => data[0])).toEqual([10_000]);
    expect([loader.settled, events.report.mock.calls]).toEqual([true, []]);
  });

  test("steps down to 60% of what the last plan took", async () => {
    const { show, loader } = await rig(image());
    await show(WHOLE);
    loader.stepDown();
    expect(loader.store.viewBudget).toBe(0.6 * 2 * 2 ** 20);
  });

  test("keeps a blank coarse level where the finer one holds too little to show in it", async () => {
    const value = ({ level, y }) => (level === 0 && y < 2 ? 5 : 0);
    const { show, codes } = await rig(image({ shape: [16, 16], levels: 2, value }));
    await show(box(0, 0, 16, 16), { scale: 2 });
    expect(codes()).toEqual([]);
  });

  test("draws a finer level where the coarse one was never filled", async () => {
    const { show, sink, codes } = await rig(
      image({ shape: [16, 16], levels: 2, value: ({ level }) => (level ? 0 : 5) }),
    );
    await show(box(0, 0, 16, 16), { scale: 2 });
    expect([codes(), [...sink.pages.values()].at(-1).data[0]]).toEqual([["level_unfilled"], 5]);
  });
});

describe("a probe", () => {
  const volume = { axes: "czyx", shape: [2, 4, 8, 8], chunks: [1, 2, 3, 3], levels: 2 };

  test("gives the index and each channel's value of the pixel that holds the point", async () => {
    const { valuesAt } = await rig(image(volume));
    const shown = { channels: [0, 1], request: requestFor({ plane: planeAt({ z: 3 }) }) };
    const pixel = [{ level: 0, index: { z: 3, y: 2, x: 5 }, values: { 0: 325, 1: 1325 } }];
    expect([await valuesAt([5, 2], shown), await valuesAt([5.99, 2.99], shown)]).toEqual([pixel, pixel]);
    expect(await valuesAt([8, 2], shown)).toEqual([]);
  });

  test("reads the level and the projection that are drawn", async () => {
    const { valuesAt } = await rig(image(volume));
    const request = requestFor({ plane: planeAt({}, { projection: { axis: "z", from: 0, to: 2, mode: "max" } }) });
    expect(await valuesAt([5, 2], { scale: 2, request })).toEqual([
      { level: 1, index: { y: 1, x: 2 }, values: { 0: 10_212 } },
    ]);
  });

  test("lists overlapping fields from the top", async () => {
    const fields = [1, 2].map((n) => storedImage({ translation: { x: n }, value: () => n }));
    const { valuesAt } = await rig(wellDataset(fields));
    expect((await valuesAt([4, 4])).map(({ values }) => values[0])).toEqual([2, 1]);
  });

  test("names the stored pixel under a sheared picture", async () => {
    const { loader } = await rig(image());
    const { scene } = await opened(image({ chunks: [3, 3] }), { transform: [1, 0, 1, 1, 0, 0] });
    const [found] = await probe(loader, viewOf(scene, WHOLE, { scale: 0.05 }), [4.2 + 5.3, 5.3]);
    expect(found).toMatchObject({ level: 0, index: { y: 5, x: 4 }, values: { 0: 54 } });
  });
});

test("a view's sample has the values on screen and no others, at no request", async () => {
  const { show, loader, dataset } = await rig(image({ axes: "cyx", shape: [2, 8, 8], chunks: [1, 4, 4] }));
  await show(box(3.5, 1.5, 4.5, 3), { channels: [0, 1] });
  dataset.requests.length = 0;
  expect([...(await sampleView(loader, loader.plan.views[0], 1))]).toEqual([1013, 1014, 1023, 1024]);
  expect(dataset.requests).toEqual([]);
});
