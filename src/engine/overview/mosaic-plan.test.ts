import { expect, test } from "vitest";
import { plateDataset } from "../../../e2e/support/memory-dataset";
import { box, rounded, storedImage } from "../../../e2e/support/small-images";
import { EVERYWHERE, opened, requestFor } from "../../../e2e/support/small-scenes";
import { chunksWithPieces, planMosaic } from "./mosaic-plan";

const FIELD = { axes: "zyx", shape: [4, 1000, 1000], levels: 3, scale: { z: 5 }, translation: { z: 100 } };

/** Two rows of five wells, 1,060 apart. */
async function planned(limits = {}, fieldOf = () => FIELD) {
  const { scene, images } = await opened(plateDataset(2, 5, (well) => [storedImage(fieldOf(well))]));
  for (const { pyramid } of images()) for (const level of [0, 1, 2]) await pyramid.readArray(level);
  return planMosaic(scene.select(requestFor(), EVERYWHERE, 0), undefined, limits);
}

test("a mosaic's levels halve until one chunk holds them, and all start at the plate's corner", async () => {
  const { levels } = await planned();
  expect(rounded(levels.map(({ scale, translation, array }) => [scale, translation, array.shape]))).toEqual([
    [
      [5, 8, 8],
      [100, 4, 4],
      [4, 258, 655],
    ],
    [
      [5, 16, 16],
      [100, 8, 8],
      [4, 129, 328],
    ],
  ]);
});

test("each field is a piece at its own place, in the chunks that it touches", async () => {
  const plan = await planned();
  const piece = plan.pieces.find(({ well }) => well === "B/4");
  expect(rounded(piece)).toMatchObject({
    path: "B/4/0/2",
    rect: box(397.5, 132.5, 522.5, 257.5),
    transform: { sx: 0.5, sy: 0.5, tx: 397.5, ty: 132.5 },
  });
  const wellsOf = ({ pieces }) => pieces.map(({ well }) => well).sort();
  expect(chunksWithPieces(plan, 0).map(wellsOf)[1]).toEqual(["A/4", "A/5", "B/4", "B/5"]);
  expect(chunksWithPieces(plan, 1)).toHaveLength(1);
});

test("a range of planes starts where its first one lies", async () => {
  const { levels, starts, pieces } = await planned({ z: [2, 9] });
  expect([levels[0].translation[0], starts, pieces[0].lookups]).toEqual([
    110,
    { z: 2 },
    [{ axis: 0, indices: [2, 3] }],
  ]);
  await expect(planned({ z: [4, 4] })).rejects.toThrow("past the plate's last index");
});

test("a well of another data type is left out, even the first", async () => {
  const { uncovered, pieces } = await planned({}, (well) => (well === "A/1" ? { ...FIELD, dtype: "uint8" } : FIELD));
  expect([[...uncovered.keys()], pieces.length]).toEqual([["A/1"], 9]);
});
