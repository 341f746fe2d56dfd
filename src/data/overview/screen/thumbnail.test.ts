import fc from "fast-check";
import { expect, test } from "vitest";
import { whole } from "../../../../e2e/support/property";
import { rectAt } from "../../../model/geometry";
import { thumbnailMaker } from "./thumbnail";

/** The thumbnail of an image of one chunk. */
function thumbnailOf(dtype, data, [height, width], pieces) {
  const array = { shape: [height, width], chunkShape: [height, width], dtype };
  return thumbnailMaker(array, pieces, async () => ({ data, strides: [width, 1] }))([]);
}
const piece = (from, size, to, scale = 1) => ({
  from: rectAt(from, size),
  to: rectAt(to, [size[0] * scale, size[1] * scale]),
});

test("a pixel is the mean of the fields under it by area, however little of it they cover", async () => {
  // Three pixels of 10 and one of 50, with a dark gap between them.
  const levels = await thumbnailOf(
    "uint8",
    Uint8Array.of(10, 10, 10, 0, 0, 0, 0, 50),
    [1, 8],
    [piece([0, 0], [3, 1], [0, 0], 0.5), piece([7, 0], [1, 1], [3.5, 0], 0.5)],
  );
  expect(levels.map((level) => [...level.subarray(0, 5)])).toEqual([
    [10, 10, 0, 50, 0],
    [10, 50, 0, 0, 0],
    ...Array(4).fill([20, 0, 0, 0, 0]),
  ]);
});

test("values keep their type, and what is not a number is left out", async () => {
  const all = [piece([0, 0], [2, 1], [0, 0])];
  const [finest, halved] = await thumbnailOf("float32", Float32Array.of(Number.NaN, -1.5), [1, 2], all);
  expect([...finest.subarray(0, 3), halved[0]]).toEqual([Number.NaN, -1.5, Number.NaN, -1.5]);
  expect((await thumbnailOf("int64", BigInt64Array.of(-4n, -8n), [1, 2], all))[1][0]).toBe(-6n);
});

test("at any scale and offset, the coarsest level has the mean of the whole field", async () => {
  const values = fc.array(whole(0, 1000), { minLength: 12, maxLength: 12 });
  const property = fc.asyncProperty(values, whole(1, 50), whole(0, 70), async (pixels, tenths, shift) => {
    const pieces = [piece([0, 0], [4, 3], [shift / 7, shift / 9], tenths / 10)];
    const levels = await thumbnailOf("float64", Float64Array.from(pixels), [3, 4], pieces);
    expect(levels[5][0]).toBeCloseTo(pixels.reduce((a, b) => a + b) / 12, 2);
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});
