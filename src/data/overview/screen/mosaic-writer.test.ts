import { expect, test } from "vitest";
import { range } from "../../../../e2e/support/synthetic";
import { chunkCount, mosaicImageOf, PlanePainter } from "./mosaic-writer";
import { LEVELS, placeOfSlot, slotSize } from "./slots";

const KIND = { dtype: "uint16", stains: "", axes: [], sizes: [], starts: {} };

test.for([1, 3, 70, 300])("each of %i slots has its own pixels at every level, and each chunk comes once", (count) => {
  const image = mosaicImageOf(KIND, count, undefined);
  const painter = new PlanePainter(image, []);
  const flat = (value) => range(LEVELS).map((level) => new Uint16Array((384 * 256) / 4 ** level).fill(value));
  const chunks = [...range(count).flatMap((slot) => painter.paint(slot, flat(slot + 1))), ...painter.finish()];
  const byKey = new Map(chunks.map((chunk) => [`${chunk.path} ${chunk.coords}`, chunk]));
  expect([chunks.length, byKey.size]).toEqual(Array(2).fill(chunkCount(image, count)));
  for (const [level, { array }] of image.levels.entries()) {
    const [rows, columns] = array.chunkShape;
    const at = (x, y) =>
      x < array.shape[1] &&
      y < array.shape[0] &&
      byKey.get(`${level} ${Math.floor(y / rows)},${Math.floor(x / columns)}`).data[
        (y % rows) * columns + (x % columns)
      ];
    const [width, height] = slotSize(level);
    const corners = range(count)
      .map(placeOfSlot)
      .map(([x, y]) => [at(x * width, y * height), at((x + 1) * width - 1, (y + 1) * height - 1)]);
    expect(corners).toEqual(range(count).map((slot) => [slot + 1, slot + 1]));
  }
});

test("the levels that show a whole screen take few requests", () => {
  const chunksByLevel = (count) =>
    mosaicImageOf(KIND, count, undefined).levels.map(({ array: { shape, chunkShape } }) =>
      shape.reduce((chunks, length, axis) => chunks * Math.ceil(length / chunkShape[axis]), 1),
    );
  expect(chunksByLevel(500).slice(2)).toEqual([2, 1, 1, 1]);
  expect(chunksByLevel(10_000).slice(4)).toEqual([10, 5]);
});
