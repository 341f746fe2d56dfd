import { expect, test } from "vitest";
import { box, planeAt } from "../../../e2e/support/small-images";
import { openedImage } from "../../../e2e/support/small-scenes";
import { sampleSourceOf } from "../../../e2e/support/tile-rig";
import { levelToSample, sampleImages, spreadTiles, ValueSample } from "./sampling";
import { levelPlaneOf } from "./target";

/** Of 64 by 64 pixels, in rows that are padded with a value which must never be taken. */
function sampleOf(value, most = 4096, fill = 0) {
  const data = Float32Array.from({ length: 64 * 70 }, (_, i) =>
    i % 70 < 64 ? value(i % 70, Math.floor(i / 70)) : 1e9,
  );
  const sample = new ValueSample();
  sample.add({ data, width: 64, height: 64, rowStride: 70 }, { array: { fill } }, most);
  return sample;
}
const noise = (x, y) => 100 + ((3 * x + 5 * y) % 7);

test("a sample takes about as many pixels as it is asked to, from all over a tile", () => {
  const values = sampleOf((x, y) => 1 + x + 100 * y, 256).distribution();
  expect([values.length, values[0], values.at(-1)]).toEqual([256, 1, 6061]);
});

test("a few written pixels are found even between the samples, and the fill value is left out", () => {
  expect(
    sampleOf((x, y) => (x === 5 && y === 7 ? 900 : 0), 16)
      .distribution()
      .at(-1),
  ).toBe(900);
  expect(
    sampleOf((x, y) => (x < 8 ? noise(x, y) : 65535), 4096, 65535)
      .distribution()
      .at(-1),
  ).toBe(106);
});

test.each([
  ["nothing", () => 0, { hasData: false, hasStructure: false, hasSignal: false }],
  ["one value", () => 50, { hasData: true, hasStructure: false, hasSignal: true }],
  ["a camera's noise", noise, { hasStructure: true, isBackground: true, hasSignal: false }],
  ["noise and a dim cell", (x, y) => noise(x, y) + (x < 8 && y < 8 ? 60 : 0), { isBackground: false, hasSignal: true }],
  ["photon counts", (x, y) => noise(x, y) - 99, { isBackground: false, hasSignal: true }],
])("a sample of %s is told from the others", (_, value, traits) => {
  expect(sampleOf(value)).toMatchObject(traits);
});

test("tiles are sampled from the middle of equal parts, and along the length of a strip", async () => {
  const { pyramid } = await openedImage({ shape: [90, 90], chunks: [10, 10] });
  const levelPlane = levelPlaneOf(pyramid, 0, planeAt());
  const corners = (most, range) => spreadTiles(levelPlane, most, range).map(({ x0, y0 }) => `${x0},${y0}`);
  expect(spreadTiles(levelPlane, 1)).toEqual([box(40, 40, 50, 50)]);
  expect(corners(4)).toEqual(["20,20", "60,20", "20,60", "60,60"]);
  expect(corners(9, box(4, 4, 6, 5))).toEqual(["40,40", "50,40"]);
  expect(corners(3, box(2, 0, 3, 9))).toEqual(["20,10", "20,40", "20,70"]);
  expect(corners(3, box(0, 2, 9, 3))).toEqual(["10,20", "40,20", "70,20"]);
});

test("the level sampled is the coarsest usable one of 160² pixels, which several images share", async () => {
  const { pyramid } = await openedImage({ shape: [640, 640], levels: 5 });
  expect([1, 3, 4].map((images) => levelToSample(pyramid, images))).toEqual([2, 2, 3]);
  pyramid.markUnfilled([2]);
  expect(levelToSample(pyramid, 1)).toBe(1);
  expect(levelToSample((await openedImage({ levels: 2 })).pyramid, 1)).toBe(0);
});

test("images are sampled in one channel and the given planes, without the tiles that fail", async () => {
  const { pyramid, dataset } = await openedImage({ axes: "czyx", shape: [2, 4, 1, 2], chunks: [1, 1, 1, 1] });
  dataset.answers.set("chunk 0/1.3.0.1", new Error("no"));
  const sample = (channel) =>
    sampleImages(sampleSourceOf(), [pyramid], [planeAt({ z: 1 }), planeAt({ z: 3 })], channel);
  expect([...(await sample(1)).distribution()]).toEqual([1100, 1101, 1300]);
  expect((await sample(2)).tiles).toBe(0);
});

test("images share nine tiles, but each gives at least one", async () => {
  const { pyramid } = await openedImage({ shape: [10, 10], chunks: [1, 1] });
  const tilesOf = async (images) =>
    (await sampleImages(sampleSourceOf(), Array(images).fill(pyramid), [planeAt()], 0)).tiles;
  expect([await tilesOf(1), await tilesOf(2), await tilesOf(12)]).toEqual([9, 8, 12]);
});
