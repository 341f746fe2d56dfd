import { expect, test, vi } from "vitest";
import { FakeSink } from "../../../e2e/support/fake-sink";
import { planeAt, storedImage } from "../../../e2e/support/small-images";
import { atOnce, GUESSED_WELL, opened, openedImage, rowOfWells } from "../../../e2e/support/small-scenes";
import { rowsOf, tileRig } from "../../../e2e/support/tile-rig";
import { levelPlaneOf } from "./target";
import { tileNumber } from "./tile-store";

function rigOf(source, pyramid, events, sink) {
  const rig = tileRig(events, sink);
  const levelPlane = levelPlaneOf(pyramid, 0, planeAt());
  const job = (column) => rig.store.job({ levelPlane, channel: 0, column, row: 0 });
  const tiles = () => [...(rig.store.tiles(levelPlane)?.values() ?? [])];
  const load = async (...columns) => {
    for (const column of columns) {
      rig.store.clock++;
      await atOnce(job(column).run);
    }
  };
  const held = () => tiles().flatMap(({ slot, column }) => (slot ? column : []));
  return { ...source, ...rig, job, tiles, load, held };
}

/** Five tiles in a row, each of two pixels. */
async function rig(events, sink) {
  const source = await openedImage({ shape: [1, 10], chunks: [1, 2] });
  return rigOf(source, source.pyramid, events, sink);
}

test("a tile's own pixels go to the sink, also if the sink comes later", async () => {
  const { load, store, tiles } = await rig({}, null);
  await load(3);
  const sink = new FakeSink();
  store.setSink(sink);
  expect(tiles()).toMatchObject([{ state: "ready", absent: false, blank: false, column: 3 }]);
  expect(rowsOf(sink.pages.get(tiles()[0].slot.page))).toEqual([[6, 7]]);
});

test("every channel, row and column has a number of its own, and every field and plane a key", async () => {
  const { images } = await opened(
    rowOfWells(() => [storedImage({ axes: "zyx", shape: [2, 2, 3], chunks: [1, 1, 1] })]),
  );
  const planes = images().flatMap(({ pyramid }) => [0, 1].map((z) => levelPlaneOf(pyramid, 0, planeAt({ z }))));
  const places = [0, 1].flatMap((channel) =>
    [0, 1].flatMap((row) => [0, 1, 2].map((column) => ({ channel, column, row }))),
  );
  expect(new Set(places.map(({ channel, column, row }) => tileNumber(planes[0], channel, column, row))).size).toBe(12);
  expect(tileNumber(planes[0], 1, 2, 1)).toBe(11);
  const { store } = tileRig();
  const keys = planes.flatMap((levelPlane) => places.map((place) => store.job({ levelPlane, ...place }).key));
  expect(new Set(keys).size).toBe(13 * 2 * 12);
});

test("a job counts the requests and bytes that it keeps in flight", async () => {
  const { pyramid } = await openedImage({ axes: "zyx", shape: [100, 4, 4], chunks: [2, 4, 4] });
  const costOf = (to) => {
    const levelPlane = levelPlaneOf(pyramid, 0, planeAt({}, { projection: { axis: "z", from: 0, to, mode: "max" } }));
    const { requests, bytes } = tileRig().store.job({ levelPlane, channel: 0, column: 0, row: 0 });
    return `${requests} of ${bytes}`;
  };
  expect([0, 4, 99].map(costOf)).toEqual(["1 of 64", "3 of 192", "8 of 512"]);
});

test("an absent chunk is drawn as its fill, and a failed one is reported", async () => {
  const { load, tiles, dataset, codes, held } = await rig();
  dataset.answers.set("chunk 0/0.0", null).set("chunk 0/0.1", new Uint8Array(1));
  await load(0, 1);
  expect(tiles()).toMatchObject([{ state: "ready", absent: true, blank: true }, { state: "failed" }]);
  expect([held(), codes()]).toEqual([[0], ["chunk_corrupt"]]);
});

test.each([
  ["absent", null],
  ["damaged", new Uint8Array(1)],
])(
  "a chunk that is %s under a guess is neither drawn nor reported, and has the view planned again",
  async (_, answer) => {
    const source = await opened(rowOfWells(() => [storedImage()]));
    const onGap = vi.fn();
    const { load, tiles, held, codes } = rigOf(source, source.scene.wells.get(GUESSED_WELL).pyramid("0"), { onGap });
    source.dataset.answers.set(`chunk ${GUESSED_WELL}/0/0/0.0`, answer);
    await load(0);
    expect([tiles()[0].state, held(), codes(), onGap.mock.calls.length]).toEqual(["doubtful", [], [], 1]);
  },
);

test("a chunk that fails under stale metadata has its array read again, without a word", async () => {
  const { load, dataset, pyramid, codes, tiles } = await rig();
  dataset.answers.set("chunk 0/0.0", new Uint8Array(1));
  dataset.isOutdated = async () => true;
  await load(0);
  expect([pyramid.isRead(0), tiles()[0].state, codes()]).toEqual([false, "doubtful", []]);
});

test("a cancelled job leaves no tile", async () => {
  const { job, store, codes } = await rig();
  const controller = new AbortController();
  const running = job(0).run(controller.signal);
  controller.abort();
  await running;
  expect([store.empty, codes()]).toEqual([true, []]);
});

test("a tile that is loaded again gives its old slot back", async () => {
  const { load, sink, store } = await rig();
  const before = store.releases;
  await load(0, 0);
  expect([sink.pages.size, store.releases - before]).toEqual([1, 1]);
});

test("a full atlas gives up the tiles that were drawn longest ago, but never one that the view needs", async () => {
  const { load, held, sink } = await rig({ isWanted: ({ column }) => column === 1 }, new FakeSink(3));
  await load(1, 2, 0, 3);
  expect(held()).toEqual([1, 0, 3]);
  await load(4);
  expect([held(), sink.pages.size]).toEqual([[1, 3, 4], 3]);
});

test("the atlas grows for what the view needs, but not far for the sake of old tiles", async () => {
  let wanted = [];
  const { load, held, store } = await rig({ isWanted: ({ column }) => wanted.includes(column) });
  store.setBudget(8);
  store.viewBytes = 0;
  await load(0, 1, 2);
  expect(held()).toEqual([1, 2]);
  wanted = [1, 2, 3, 4];
  await load(3, 4);
  expect(held()).toEqual([1, 2, 3, 4]);
});

test("if the view's own tiles do not fit, they make way for a new plan, or else that is an error", async () => {
  const report = vi.fn();
  const replanned = await rig({ isWanted: () => true, onFull: () => true, report }, new FakeSink(2));
  await replanned.load(0, 1, 2);
  expect([replanned.store.empty, replanned.sink.pages.size, report.mock.calls]).toEqual([true, 0, []]);
  const stuck = await rig({ isWanted: () => true, report }, new FakeSink(2));
  await stuck.load(0, 1, 2);
  expect(stuck.tiles().map(({ state }) => state)).toEqual(["ready", "ready", "failed"]);
  expect(report.mock.calls).toMatchObject([[{ code: "gpu_memory_full", severity: "error" }]]);
});

test("a view may fill 70% of the budget, or less once that has proved too much", async () => {
  const { store, sink } = await rig();
  store.setBudget(1000);
  expect([store.viewBudget, sink.budget]).toEqual([700, 1000]);
  store.ceiling = 300;
  expect(store.viewBudget).toBe(300);
});

test("a budget that the atlas has outgrown empties it, and so does a new sink", async () => {
  const { load, store, held, sink } = await rig();
  await load(0, 1, 2);
  store.setBudget(3);
  expect(held()).toEqual([0, 1, 2]);
  store.setBudget(2);
  expect([held(), sink.pages.size]).toEqual([[], 0]);
  await load(0);
  const next = new FakeSink();
  store.setSink(next);
  expect([store.empty, next.budget]).toEqual([true, 2]);
});
