import { expect, test } from "vitest";
import { atOnce, openedImage } from "../../../e2e/support/small-scenes";
import { chunkLoader } from "../../../e2e/support/tile-rig";
import { searchObject } from "./object-search";

/** Object 7 has columns 13 to 21 and rows 30 to 35. Coarser levels keep every second pixel. */
const value = ({ level, x, y }) => {
  const [column, row] = [x * 2 ** level, y * 2 ** level];
  return column >= 13 && column < 22 && row >= 30 && row < 36 ? 7 : column === 63 && row === 1 ? 9 : 0;
};

async function search(id, pixels, chunks = [32, 32]) {
  const { pyramid } = await openedImage({ shape: [64, 64], chunks, levels: 3, value });
  return searchObject({ schedule: atOnce, chunks: chunkLoader() }, pyramid, id, pixels);
}

test("an object that is found at a coarse level gets its exact box", async () => {
  expect(await search(7n, 16 * 16)).toEqual({ min: [30, 13], max: [36, 22] });
});

test("where the finer levels would cost many chunks, the coarse box has to do", async () => {
  expect(await search(7n, 16 * 16, [2, 2])).toEqual({ min: [32, 16], max: [36, 24] });
});

test("an object that only level 0 has is found if that may be searched", async () => {
  expect(await search(9n, 64 * 64)).toEqual({ min: [1, 63], max: [2, 64] });
  expect(await search(9n, 64 * 64 - 1)).toBeUndefined();
});
