import { expect, test } from "vitest";
import { memoryDataset } from "../../../e2e/support/memory-dataset";
import { arrayOf, storedImage } from "../../../e2e/support/small-images";
import { cancellation } from "../../base/problem";
import { SceneContext } from "./context";
import { Pyramid } from "./pyramid";

const usual = storedImage({ shape: [16, 24], levels: 3 });

function rig(images = { a: usual, b: usual }, asStored = {}) {
  const dataset = memoryDataset(undefined, images);
  const codes = [];
  const changes = [];
  const events = { report: ({ code }) => codes.push(code), onSceneChange: (change) => changes.push(change) };
  const context = new SceneContext("source", dataset, events, asStored);
  const pyramid = (path) => new Pyramid(context, path, images[path].image);
  const measured = async (path) => {
    const own = pyramid(path);
    await own.readArray(0);
    return own;
  };
  return { dataset, codes, changes, pyramid, measured };
}

test("an image has no shape until its finest level is read, and no level is read twice", async () => {
  const { pyramid, dataset, changes } = rig();
  const a = pyramid("a");
  expect([a.shape, a.dtype, a.levelToMeasure()]).toEqual([[], undefined, 0]);
  await a.readArray(0);
  expect([a.shape, a.dtype, a.levelToMeasure(true), changes]).toEqual([[16, 24], "uint16", undefined, ["changed"]]);
  expect([a.isConfirmed(0), a.isConfirmed(1), a.array(1), a.levelPath(1)]).toEqual([true, false, undefined, "a/1"]);
  dataset.requests.length = 0;
  await a.readArray(0);
  expect(dataset.requests).toEqual([]);
});

test("only the first image of a kind has its last level read too", async () => {
  const { measured, dataset } = rig();
  await measured("a");
  await measured("b");
  expect([...new Set(dataset.requests)]).toEqual(["array a/0", "array a/2", "array b/0"]);
});

test("a sibling is presumed to have the same arrays, and finding that it does changes nothing", async () => {
  const { measured, pyramid, changes } = rig();
  await (await measured("a")).readArray(1);
  const b = pyramid("b");
  expect([b.shape, b.array(1).shape, b.isConfirmed(1)]).toEqual([[16, 24], [8, 12], false]);
  expect([b.levelToMeasure(), b.levelToMeasure(true)]).toEqual([undefined, 0]);
  await b.readArray(1);
  expect([b.isConfirmed(1), b.levelToMeasure(), changes.at(-1)]).toEqual([true, undefined, "confirmed"]);
});

test("a level that contradicts the presumed shape has the image measured, and misleads no sibling", async () => {
  const larger = storedImage({ shape: [16, 26], levels: 3 });
  const { measured, pyramid, changes, codes } = rig({ a: usual, b: larger, c: usual });
  await measured("a");
  const b = pyramid("b");
  await b.readArray(1);
  expect([b.levelToMeasure(), changes.at(-1), pyramid("c").array(1)]).toEqual([0, "changed", undefined]);
  await b.readArray(0);
  expect([b.shape, pyramid("c").shape, pyramid("c").array(0).shape, codes]).toEqual([[16, 26], [16, 24], [16, 24], []]);
});

test("an image of another kind presumes nothing", async () => {
  const { measured, pyramid } = rig({ a: usual, b: storedImage({ scale: { x: 2 } }) });
  await measured("a");
  expect(pyramid("b").shape).toEqual([]);
});

test("without its finest level an image takes its size from the next, and can try again", async () => {
  const { measured, dataset, codes } = rig();
  dataset.answers.set("array a/0", new Error("no"));
  const a = await measured("a");
  expect([a.isUsable(0), a.levelToMeasure(), a.broken, codes]).toEqual([false, 1, false, ["unexpected_error"]]);
  await a.readArray(1);
  expect(a.shape).toEqual([16, 24]);
  a.forgetFailures();
  expect([a.isUsable(0), a.isRead(0), a.isRead(1)]).toEqual([true, false, true]);
});

test("an array with other dimensions than the axes is refused", async () => {
  const { measured, codes } = rig({ a: { ...storedImage(), arrays: [arrayOf([2, 8, 8])] } });
  expect([(await measured("a")).broken, codes]).toEqual([true, ["dataset_dimension_mismatch"]]);
});

test("a cancelled read is neither a failure nor an answer", async () => {
  const { measured, dataset, codes } = rig();
  dataset.answers.set("array a/0", cancellation());
  expect([(await measured("a")).isRead(0), codes]).toEqual([false, []]);
});

test("levels that are listed from small to large are put in order, unless they are wanted as stored", async () => {
  const images = { a: { ...usual, arrays: usual.arrays.toReversed() } };
  const { measured, codes } = rig(images);
  const a = await measured("a");
  expect([a.shape, a.levelPath(0), a.array(2).shape, codes]).toEqual([[16, 24], "a/2", [4, 6], ["level_order"]]);
  expect((await rig(images, { levels: true }).measured("a")).shape).toEqual([4, 6]);
});

test("a level that lacks channels, or was never filled, is not used", async () => {
  const stored = storedImage({ axes: "cyx", shape: [3, 16, 16], levels: 3 });
  const { measured, codes } = rig({ a: { ...stored, arrays: stored.arrays.with(2, arrayOf([2, 4, 4])) } });
  const a = await measured("a");
  expect([0, 1, 2].map((level) => a.isUsable(level))).toEqual([true, true, false]);
  a.markUnfilled([1]);
  expect([a.isUsable(0), a.isUsable(1), codes]).toEqual([true, false, ["level_incomplete", "level_unfilled"]]);
});

test("an array that has turned out to be stale is read and measured anew", async () => {
  const { measured, dataset } = rig({ a: storedImage() });
  const a = await measured("a");
  dataset.answers.set("array a/0", arrayOf([8, 20]));
  a.forgetArray(0);
  expect(a.array(0)).toBeUndefined();
  await a.readArray(0);
  expect(a.shape).toEqual([8, 20]);
});
