import fc from "fast-check";
import { expect, test } from "vitest";
import { forAllAsync, whole } from "../../e2e/support/property";
import { arrayOf } from "../../e2e/support/small-images";
import { absentChunk, chunksOf, gather, indicesBetween, readBox } from "./block";

test("indices run with the last axis fastest, and an empty box has none", () => {
  expect(indicesBetween([1, 5], [3, 7]).join(" ")).toBe("1,5 1,6 2,5 2,6");
  expect(indicesBetween([1, 5], [3, 5])).toEqual([]);
});

test("a box takes the chunks that it reaches into, and no more", () => {
  expect(chunksOf({ chunkShape: [4, 10] }, [3, 10], [5, 20]).join(" ")).toBe("0,1 1,1");
  expect(chunksOf({ chunkShape: [4, 10] }, [3, 5], [3, 20])).toEqual([]);
});

test("gathering follows the strides", () => {
  const data = Uint8Array.of(0, 1, 2, 3, 4, 5, 6, 7, 8);
  expect([...gather({ data, strides: [3, 1] }, 4, [2, 2], "uint8")]).toEqual([4, 5, 7, 8]);
  expect([...gather({ data, strides: [1, 3] }, 1, [2, 3], "uint8")]).toEqual([1, 4, 7, 2, 5, 8]);
});

test("an absent chunk reads as the fill value throughout", async () => {
  const array = arrayOf([4, 4], [2, 2], "uint8", 7);
  expect(absentChunk(array).absent).toBe(true);
  expect([...(await readBox(array, [1, 1], [3, 4], async () => absentChunk(array)))]).toEqual([7, 7, 7, 7, 7, 7]);
});

const axis = fc.record({ chunk: whole(1, 5), from: whole(0, 9), length: whole(1, 7) });

test("a box has each pixel's own value, however the array is chunked", () =>
  forAllAsync(axis, axis, async (y, x) => {
    const valuesIn = (top, left, height, width) =>
      Uint16Array.from({ length: height * width }, (_, i) => 100 * (top + Math.floor(i / width)) + left + (i % width));
    const getChunk = async ([row, column]) => ({
      data: valuesIn(row * y.chunk, column * x.chunk, y.chunk, x.chunk),
      strides: [x.chunk, 1],
    });
    const array = arrayOf([16, 16], [y.chunk, x.chunk]);
    const read = await readBox(array, [y.from, x.from], [y.from + y.length, x.from + x.length], getChunk);
    expect(read).toEqual(valuesIn(y.from, x.from, y.length, x.length));
  }));
